# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_sample_mapper_fb
label: Sample Mapper
category: '[DJSCC]/Relay'
flags: [python]

parameters:
- id: model
  label: Model
  dtype: raw
  default: 'sample_model'

inputs:
- {label: samples, domain: stream, dtype: float}

outputs:
- {label: bits, domain: stream, dtype: byte}

asserts:
- ${ type(model).__name__ == 'sample_model' }

templates:
  imports: from gnuradio import djscc
  make: |-
    djscc.sample_mapper_fb(${model})

documentation: |-
  Turns each sample into the Gray-coded bits of a Sample Model, for a Source Encoder. It does not compress.

  The levels span -1 to 1, as those of a Wav File Source do. What lies beyond is clipped, and NaN is 0. A Destination Decoder with the same model gives the samples back.

  Fixed while running: Model.

file_format: 1
