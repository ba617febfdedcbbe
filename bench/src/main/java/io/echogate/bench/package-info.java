/** Benchmarks, each beside its baseline in the same run. */
@NullMarked
package io.echogate.bench;

import org.jspecify.annotations.NullMarked;
