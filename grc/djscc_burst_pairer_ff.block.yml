# SPDX-License-Identifier: GPL-3.0-or-later
id: djscc_burst_pairer_ff
label: Burst Pairer
category: '[DJSCC]/Modem'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: raw
  default: '20000'
- id: relay_frame_bits
  label: Station 1 Frame Bits
  dtype: raw
  default: 'None'
  hide: ${ 'part' if relay_frame_bits is None else 'none' }
- id: wait
  label: Wait (frames)
  dtype: int
  default: '8'
  hide: part
- id: timeout
  label: Timeout (s)
  dtype: real
  default: '2'
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
  hide: part
- id: peers
  label: Station 1 Is
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [A relay, A second source]
  hide: ${ 'none' if peers else 'part' }
- id: relays
  label: Relays
  dtype: int
  default: '1'
  hide: ${ 'part' if relays == 1 else 'none' }
- id: receivers
  label: Receivers
  dtype: int
  default: '2'
  hide: part

inputs:
- {label: llr, domain: stream, dtype: float}
- {label: more, domain: stream, dtype: float, optional: true, multiplicity: '${ receivers - 1 }'}

outputs:
- {label: source, domain: stream, dtype: float}
- {label: relay, domain: stream, dtype: float, optional: true, multiplicity: '${ relays }'}

asserts:
- ${ relay_frame_bits is None if frame_bits is None else 1 <= frame_bits <= 2**20 }
- ${ relay_frame_bits is None or 1 <= relay_frame_bits <= 2**20 }
- ${ 1 <= wait <= 500 }
- ${ 0 <= timeout <= 1e6 }
- ${ len(length_tag) > 0 }
- ${ 1 <= relays <= (1 if peers else 8) }
- ${ 2 <= receivers <= (2 if peers else 9) }

templates:
  imports: from gnuradio import djscc
  make: |-
    djscc.burst_pairer_ff(
        ${frame_bits}, ${relay_frame_bits}, wait=${wait}, timeout=${timeout},
        length_tag=${length_tag}, peers=${peers})
  callbacks:
  - set_wait(${wait})
  - set_timeout(${timeout})

documentation: |-
  Lines up the bursts of station 0 (source) and the stations from 1 on (relays), from one Burst Receiver or several. Every frame number gives one frame on each output, so a burst that is lost, late or repeated shifts nothing.

  Frame Bits: the length of a burst, or None for any. Station 1 Frame Bits: None if it is the same.

  Wait, Timeout: a missing burst becomes erasures once every input is that many frames past it, or after that many seconds. A timeout of 0, for recordings, means never.

  Station 1 Is: a relay's tags get the prefix relay_ (then relay2_ and so on), and a second source's second_. A source's burst is also given up once it has sent a later one.

  Relays, Receivers: the numbers of ports. It waits for each station whose output is connected.

  Fixed while running: Frame Bits, Station 1 Frame Bits, Length Tag, Station 1 Is, Relays, Receivers.

file_format: 1
