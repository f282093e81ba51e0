# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_awgn_channel_ff
label: Real AWGN Channel
category: '[DJSCC]/Channels and Meters'
flags: [python]

parameters:
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '0'
- id: seed
  label: Seed
  dtype: int
  default: '1'
- id: fading_bits
  label: Fading Length (symbols)
  dtype: int
  default: '0'
  hide: ${ 'none' if fading_bits else 'part' }
- id: rice_factor
  label: Rice Factor
  dtype: real
  default: '0'
  hide: ${ 'part' if fading_bits else 'all' }

inputs:
- {label: symbols, domain: stream, dtype: float}

outputs:
- {label: llr, domain: stream, dtype: float}

asserts:
- ${ -200 <= snr_db <= 200 }
- ${ seed >= 0 }
- ${ fading_bits >= 0 }
- ${ 0 <= rice_factor <= 1e6 }

templates:
  imports: from gnuradio import djscc
  make: djscc.awgn_channel_ff(${snr_db}, seed=${seed}, fading_bits=${fading_bits}, rice_factor=${rice_factor})
  callbacks:
  - set_snr_db(${snr_db})

documentation: |-
  Sends real symbols of unit power, such as a relay's, through Gaussian noise and puts out 2 y / variance. For -1 and +1 that is their LLR.

  Seed: two channels with the same seed add the same noise, so give each link its own.

  Fading Length: 0 for no fading. Otherwise this many symbols share each amplitude, which the receiver knows.

  Rice Factor: the power of a fading link's steady path over that of the others. 0 is Rayleigh fading.

  Fixed while running: Seed, Fading Length (symbols), Rice Factor.

file_format: 1
