/** A simulated qubit controller, and the loops that run it against a server. Internal to Echogate. */
@NullMarked
package io.echogate.sim;

import org.jspecify.annotations.NullMarked;
