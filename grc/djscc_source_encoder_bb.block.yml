# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_source_encoder_bb
label: Source Encoder
category: '[DJSCC]/Relay'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: 'scheme'
- id: relay
  label: As Sensor
  dtype: raw
  default: 'None'
  hide: ${ 'part' if relay is None else 'none' }

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: coded, domain: stream, dtype: byte}

asserts:
- ${ type(scheme).__name__ == 'relay_scheme' }
- ${ relay is None or 0 <= relay <= 7 }

templates:
  imports: from gnuradio import djscc
  make: djscc.source_encoder_bb(${scheme}, relay=${relay})

documentation: |-
  The source's encoder: a frame of bits in, twice as many out. A bit is one byte, 0 or 1.

  Scheme: the ID of a Relay Scheme block.

  As Sensor: None for the source. An index from 0 encodes as that relay does, for a sensor that sees its own noisy copy of the bits.

  Fixed while running: Scheme, As Sensor.

file_format: 1
