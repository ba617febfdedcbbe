# The distorted qubit, with a finite DAC, readout errors, and a detuning and gains that wander.
version: 1
name: drifting
dac_bits: 14
line:
  low_pass: 0.06
  compression: 12
  gain_error: [0.05, -0.04, 0.03]
  crosstalk: [[0, 0.04, -0.01], [-0.03, 0, 0.02], [0.01, -0.02, 0]]
qubit: {detuning: 0.06}
drift: {detuning: 0.1, gain: 0.03, period: 1.0e6}
readout: {zero_as_one: 0.01, one_as_zero: 0.03}
