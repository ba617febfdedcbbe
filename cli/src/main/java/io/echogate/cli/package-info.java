/** The echogate command. Its options and outputs are the supported surface; its classes are not. */
@NullMarked
package io.echogate.cli;

import org.jspecify.annotations.NullMarked;
