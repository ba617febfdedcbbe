/** Readers of files as people save them. Each gives the clean file's result, or names the place and the cause. */
@NullMarked
package io.echogate.cli.files;

import org.jspecify.annotations.NullMarked;
