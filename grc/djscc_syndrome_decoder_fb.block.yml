# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_syndrome_decoder_fb
label: Syndrome Decoder
category: '[DJSCC]/Slepian-Wolf'
flags: [python]

parameters:
- {id: code, label: Code, dtype: raw, default: 'code'}
- {id: iterations, label: Iterations, dtype: int, default: '200'}
- id: rule
  label: Rule
  dtype: enum
  default: sum-product
  options: [sum-product, min-sum]
  option_labels: [Sum-product, Min-sum in 8 bits]

inputs:
- {label: llr, domain: stream, dtype: float}
- {label: syndrome, domain: stream, dtype: byte, optional: true}

outputs:
- {label: bits, domain: stream, dtype: byte}
- {id: stats, domain: message, optional: true}

asserts:
- ${ type(code).__name__ == 'ldpc_code' }
- ${ 1 <= iterations <= 1000000 }

templates:
  imports: from gnuradio import djscc
  make: djscc.syndrome_decoder_fb(${code}, iterations=${iterations}, rule='${rule}')
  callbacks:
  - set_iterations(${iterations})

documentation: |-
  Recovers each frame from its syndrome and from LLRs of its bits, by layered belief propagation. Min-sum is faster, and nearly as good. A positive LLR means 1.

  With the syndrome input open, it decodes code words.

  Each frame gets tags and a stats message: ok (every check held) and iterations.

  Fixed while running: Code, Rule.

file_format: 1
