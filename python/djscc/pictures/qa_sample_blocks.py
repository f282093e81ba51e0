# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound and pixels through the blocks and the stations."""

import tempfile
from pathlib import Path

import numpy as np
from gnuradio import blocks, djscc, gr, gr_unittest
from gnuradio.djscc.pictures import Sound
from gnuradio.djscc.testing import run_block, run_to_end


class qa_sample_blocks(gr_unittest.TestCase):
    def test_blocks_carry_a_wav_file_below_the_limit_of_random_data(self):
        time = np.arange(8192)[:, np.newaxis] + [0, 5]
        noise = np.random.default_rng(1).normal(0, 1, time.shape)
        sound = Sound(np.rint(3000 * np.sin(time / 23) + noise).astype(np.int16), 8000)
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "in.wav")
        sound.write(path)
        scheme = djscc.relay_scheme(8192 * 16, code="one-link-50")
        graph, left_right = gr.top_block(), blocks.interleave(4)
        source = blocks.wavfile_source(str(path))
        decoder = djscc.destination_decoder_fb(scheme, sound.model)
        sink = blocks.vector_sink_f()
        for channel in 0, 1:
            graph.connect((source, channel), (left_right, channel))
        graph.connect(left_right, djscc.sample_mapper_fb(sound.model),
                      djscc.source_encoder_bb(scheme), djscc.awgn_channel_bf(-5), decoder,
                      blocks.null_sink(1))
        graph.connect((decoder, 1), sink)
        run_to_end(graph)
        np.testing.assert_array_equal(
            np.array(sink.data()) * 32768, sound.samples.ravel())

    def test_the_stations_carry_pixels_over_the_modem(self):
        row, column = np.mgrid[:96, :64]
        samples = (128 + 90 * np.sin(row / 9) * np.cos(column / 7)).astype(int)
        model = djscc.sample_model(8, width=64)
        scheme = djscc.relay_scheme(8 * samples.size, crc=True, code="one-link-50")
        format, sink = djscc.burst_format(), blocks.vector_sink_b()
        graph = gr.top_block()
        graph.connect(blocks.vector_source_b(model.to_bits(samples).tolist()),
                      djscc.source_station(scheme, format),
                      djscc.air_channel_cc(format, -4),
                      djscc.destination_station(scheme, format, model=model, relays=0),
                      sink)
        run_to_end(graph)
        np.testing.assert_array_equal(model.to_samples(sink.data()), samples.ravel())

    def test_the_mapper_clips_and_takes_nan_as_silence(self):
        model = djscc.sample_model(8, signed=True)
        bits = run_block(djscc.sample_mapper_fb(model),
                         [-9, -1, np.nan, 0.5, np.inf]).outputs[0]
        self.assertEqual(list(model.to_samples(bits)), [-128, -128, 0, 64, 127])


if __name__ == "__main__":
    gr_unittest.run(qa_sample_blocks)
