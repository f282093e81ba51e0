# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_sw_scheme
label: Slepian-Wolf Scheme
category: '[DJSCC]/Slepian-Wolf'
flags: [show_id, python]

parameters:
- {id: model, label: Model, dtype: raw, default: 'pair'}
- {id: frame_bits, label: Frame Bits, dtype: int, default: '10000'}
- {id: source_rates, label: Source Rates, dtype: raw, default: '(0.75, 0.75)'}
- {id: channel_rates, label: Channel Rates, dtype: raw, default: '(1, 1)'}
- id: link_flips
  label: Link Flips
  dtype: raw
  default: 'None'
  hide: ${ 'part' if link_flips is None else 'none' }
- id: layout
  label: Layout
  dtype: string
  default: tuned
  options: [tuned, balanced, published]
  option_labels: [Tuned, Balanced, As in the paper]
  hide: part
- id: family
  label: Code
  dtype: string
  default: tuned
  options: [tuned, regular, ira-a, ira-m, low-floor]
  option_labels: [Tuned, Regular, IRA-a, IRA-m, Low Floor]
  hide: part
- {id: pilot_period, label: Pilot Period, dtype: raw, default: 'None', hide: part}
- {id: seed, label: Code Seed, dtype: int, default: '1', hide: part}
- id: insist
  label: Insist
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: split
  label: Split
  dtype: raw
  default: 'None'
  hide: ${ 'part' if split is None else 'none' }

value: ${ djscc.sw_scheme(model, frame_bits, source_rates, channel_rates, link_flips=link_flips, layout=layout, code=family, pilot_period=pilot_period, seed=seed, insist=insist, split=split) }

asserts:
- ${ type(model).__name__ in ('pair_model', 'hidden_markov_model') }
- ${ 64 <= frame_bits <= 1000000 }
- ${ len(source_rates) == 2 and 0 <= min(source_rates) and max(source_rates) <= 2 }
- ${ len(channel_rates) == 2 and 0.1 <= min(channel_rates) and max(channel_rates) <= 1 }
- ${ link_flips is None or len(link_flips) == 2 }
- ${ seed >= 0 }
- ${ split is None or len(split) == 3 }

templates:
  imports: from gnuradio import djscc
  var_make: self.${id} = ${id} = djscc.sw_scheme(${model}, ${frame_bits}, ${source_rates}, ${channel_rates}, link_flips=${link_flips}, layout=${layout}, code=${family}, pilot_period=${pilot_period}, seed=${seed}, insist=${insist}, split=${split})

documentation: |-
  All that two encoders and their receiver must agree on. Give this block's ID to each of them. 'djscc sw design' shows a scheme's margins.

  Model: the ID of the Pair Model or Hidden Markov Model to design for.

  Source Rates, Channel Rates: for each source bit, a link carries its source rate divided by its channel rate.

  Link Flips: the flip probabilities to design for, or None for links whose capacities are the channel rates.

  Code: over noisy links, Low Floor loses fewer frames than Tuned well below the limit, but more close to it.

  Pilot Period: both encoders send one position in this many. 0 is none, and None lets the model decide.

  Insist: build the scheme even if the model cannot be decoded with it.

  Split: None, or in place of a layout (encoder 1's own bits, its parity bits, encoder 2's parity bits).

  Fixed while running: Model, Frame Bits, Source Rates, Channel Rates, Link Flips, Layout, Code, Pilot Period, Code Seed, Insist, Split. The code is built once, for the model as it starts. To follow a slider, give the model to the decoder too.

file_format: 1
