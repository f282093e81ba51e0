# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_reconciliation_scheme
label: Reconciliation Scheme
category: '[DJSCC]/Reconciliation'
flags: [show_id, python]

parameters:
- {id: frame_bits, label: Frame Bits, dtype: int, default: '65536'}
- id: hash_bits
  label: Hash Bits
  dtype: int
  default: '64'
  options: ['32', '40', '48', '56', '64']
  hide: part
- {id: seed, label: Seed, dtype: int, default: '1', hide: part}

value: ${ djscc.reconciliation_scheme(frame_bits, hash_bits=hash_bits, seed=seed) }

asserts:
- ${ 128 <= frame_bits <= 2**24 }
- ${ hash_bits in (32, 40, 48, 56, 64) }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import djscc
  var_make: self.${id} = ${id} = djscc.reconciliation_scheme(${frame_bits}, hash_bits=${hash_bits}, seed=${seed})

documentation: |-
  What a Reconciliation Sender and its Receiver agree on. Give this block's ID to both. It has no rate: the receiver finds that for each frame.

  Reconciliation neither authenticates its messages nor amplifies privacy.

  Fixed while running: Frame Bits, Hash Bits, Seed.

file_format: 1
