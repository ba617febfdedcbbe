# A slow, compressing, miscalibrated control line and a detuned qubit, sized for paper-qubit.
version: 1
name: distorted
line:
  low_pass: 0.06
  compression: 12
  gain_error: [0.05, -0.04, 0.03]
  crosstalk: [[0, 0.04, -0.01], [-0.03, 0, 0.02], [0.01, -0.02, 0]]
qubit: {detuning: 0.06}
