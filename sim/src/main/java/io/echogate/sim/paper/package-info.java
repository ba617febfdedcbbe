/** The experiments of "A Reservoir Computing Approach to Quantum Gate Synthesis" by Caravelli, Menta and Sannia. */
@NullMarked
package io.echogate.sim.paper;

import org.jspecify.annotations.NullMarked;
