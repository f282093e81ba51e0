# SPDX-License-Identifier: GPL-3.0-or-later
"""`fec_encoder` and `fec_decoder` in each of gr-fec's blocks."""

import itertools
import time
from pathlib import Path
from typing import Iterable

import numpy as np
import pmt
from gnuradio import blocks, djscc, fec, gr, gr_unittest
from gnuradio.djscc.ldpc.simulation import RULES
from gnuradio.djscc.testing import Tag, captured_log, run_block, run_to_end

# Its rate is no binary fraction, and the second code punctures some information.
CODE = djscc.ldpc_code.make(600, 392)
PUNCTURED = djscc.ldpc_code(CODE.bits, CODE.rows(), list(range(0, 600, 23)))
K = 208


def random_bits(count: int) -> np.ndarray:
    return np.random.default_rng(count).integers(0, 2, count, np.uint8)


def padded(bits: np.ndarray) -> np.ndarray:
    return np.pad(bits, (0, -len(bits) % K))


def heard(bits: np.ndarray) -> np.ndarray:
    """Symbols of -1 and 1 in noise, as gr-fec's decoders take them: 5% are wrong."""
    noise = np.random.default_rng(1).normal(0, 0.6, len(bits))
    return (2.0 * bits - 1 + noise).astype(np.float32)


def length_tags(packets: list[np.ndarray]) -> list[Tag]:
    starts = itertools.accumulate(map(len, packets), initial=0)
    return [(start, "length", len(packet)) for start, packet in zip(starts, packets)]


def through(block: gr.basic_block, packets: Iterable[np.ndarray]) -> list[np.ndarray]:
    """The PDUs that a block gives for these, one for each."""
    graph = gr.top_block()
    sink = blocks.message_debug()
    graph.msg_connect(block, "out", sink, "store")
    graph.start()
    count = 0
    for count, packet in enumerate(packets, 1):
        block.to_basic_block()._post(pmt.intern("in"),
                                     pmt.cons(pmt.make_dict(), pmt.to_pmt(packet)))
    deadline = time.monotonic() + 60
    while sink.num_messages() < count and time.monotonic() < deadline:
        time.sleep(0.01)
    graph.stop()
    graph.wait()
    return [pmt.to_python(pmt.cdr(sink.get_message(i))) for i in range(count)]


class qa_fec_coders(gr_unittest.TestCase):
    def assert_packets(self, found: list[np.ndarray], sent: Iterable[np.ndarray]) -> None:
        self.assertEqual([each.tolist() for each in found],
                         [each.tolist() for each in sent])

    def test_the_encoder_gives_words_of_the_code(self) -> None:
        bits = random_bits(5 * K)
        words, sent = (
            run_block(fec.extended_encoder(djscc.fec_encoder(code), None, "11"),
                      bits).outputs[0].reshape(5, -1) for code in (CODE, PUNCTURED))
        for row in CODE.rows():
            self.assertFalse((words[:, row].sum(1) % 2).any())
        np.testing.assert_array_equal(words[:, CODE.information_columns].ravel(), bits)
        np.testing.assert_array_equal(sent, np.delete(words, range(0, 600, 23), 1))

    def test_the_extended_blocks_with_any_threading(self) -> None:
        bits = random_bits(8 * K)
        for code, rule, (threading, count) in itertools.product(
                (CODE, PUNCTURED), RULES, ((None, 1), ("ordinary", 2), ("capillary", 4))):
            with self.subTest(code=code, rule=rule, threading=threading):
                encoders = [djscc.fec_encoder(code) for _ in range(count)]
                decoders = [djscc.fec_decoder(code, rule=rule) for _ in range(count)]
                sent = run_block(fec.extended_encoder(encoders, threading, "11"), bits)
                run = run_block(fec.extended_decoder(decoders, threading),
                                heard(sent.outputs[0]))
                np.testing.assert_array_equal(run.outputs[0], bits)
                self.assertEqual(sum(each.frames() for each in decoders), 8)

    def test_a_word_may_be_longer_than_the_usual_buffers(self) -> None:
        code = djscc.ldpc_code.make(64800, 32400)
        bits = random_bits(2 * 32400)
        sent = run_block(fec.extended_encoder(djscc.fec_encoder(code), None, "11"), bits)
        run = run_block(fec.extended_decoder(djscc.fec_decoder(code), None),
                        heard(sent.outputs[0]))
        np.testing.assert_array_equal(run.outputs[0], bits)

    def test_soft_values_of_any_scale_decode_and_failures_are_counted(self) -> None:
        bits = random_bits(K)
        soft = heard(CODE.encode(bits))
        frames = [soft * 1e-3, soft * 48, np.sign(soft), np.full(600, np.nan), soft]
        for rule in RULES:
            decoder = djscc.fec_decoder(CODE, rule=rule)
            found = run_block(fec.extended_decoder(decoder, None), frames).outputs[0]
            np.testing.assert_array_equal(found.reshape(5, K)[[0, 1, 2, 4]], [bits] * 4)
            self.assertEqual((decoder.frames(), decoder.failed_frames()), (5, 1))

    def test_it_decodes_what_the_stock_decoder_decodes(self) -> None:
        path = Path(gr.prefix(), "share/gnuradio/fec/ldpc/n_0300_k_0152_gap_03.alist")
        code = djscc.ldpc_code.from_file(path)
        theirs = fec.ldpc_decoder.make(str(path))
        bits = random_bits(4 * 152)
        sent = run_block(
            fec.extended_encoder(fec.ldpc_encoder_make(str(path)), None, "11"),
            bits).outputs[0]
        noisy = heard(sent)
        mild = (noisy + 2 * sent - 1) / 2  # GNU Radio 3.10.12's fails on `noisy`
        stock = run_block(fec.extended_decoder(theirs, None), mild).outputs[0]
        np.testing.assert_array_equal(stock, bits)
        for soft in mild, noisy:
            ours = run_block(fec.extended_decoder(djscc.fec_decoder(code), None), soft)
            np.testing.assert_array_equal(
                ours.outputs[0], sent.reshape(4, -1)[:, code.information_columns].ravel())

    def test_the_tagged_blocks_fill_packets_to_whole_words(self) -> None:
        packets = [random_bits(length) for length in (K, 3 * K, 40, K + 8, 7 * K)]
        for code in (CODE, PUNCTURED):
            sent = run_block(
                fec.extended_tagged_encoder(djscc.fec_encoder(code), "11", "length"),
                np.concatenate(packets), tags=length_tags(packets))
            run = run_block(
                fec.extended_tagged_decoder(djscc.fec_decoder(code), lentagname="length"),
                heard(sent.outputs[0]), tags=sent.tags[0])
            expected = list(map(padded, packets))
            np.testing.assert_array_equal(run.outputs[0], np.concatenate(expected))
            self.assertEqual(run.tags[0], length_tags(expected))

    def test_the_asynchronous_blocks_take_bits_or_bytes(self) -> None:
        packets = [random_bits(words * K - 16) for words in range(1, 58)]
        for code in (CODE, PUNCTURED):
            sent = through(fec.async_encoder(djscc.fec_encoder(code)), packets)
            soft = list(map(heard, sent))
            self.assert_packets(through(fec.async_decoder(djscc.fec_decoder(code)), soft),
                                map(padded, packets))
            self.assert_packets(
                through(fec.async_decoder(djscc.fec_decoder(code), True, False), soft),
                (np.packbits(padded(packet)) for packet in packets))
        self.assert_packets(
            through(fec.async_encoder(djscc.fec_encoder(CODE), True, False, False),
                    map(np.packbits, packets)),
            (np.packbits(CODE.encode(padded(packet))) for packet in packets))

    def test_packets_that_do_not_fit_are_reported(self) -> None:
        bits = random_bits(K)
        word = CODE.encode(bits)
        with captured_log() as log:
            sent = through(fec.async_encoder(djscc.fec_encoder(CODE, mtu=30), mtu=30),
                           [random_bits(K + 8), bits])
            found = through(fec.async_decoder(djscc.fec_decoder(CODE)),
                            [heard(np.pad(word, (0, 24)))])
        self.assert_packets(sent, [word[:0], word])
        np.testing.assert_array_equal(found[0][:K], bits)
        self.assertIn("past the MTU of 30 bytes", log[0])
        self.assertIn("not whole code words of 600 bits", log[1])

    def test_the_ber_curve_generator_agrees_with_a_sweep(self) -> None:
        snrs, frames = [-4.5, 0.0], 400
        options = {"rule": "min-sum", "iterations": 30}  # the same with symbols or LLRs
        np.random.seed(1)  # the generator draws its bytes from there
        source = fec.bercurve_generator(
            [djscc.fec_encoder(CODE) for _ in snrs],
            [djscc.fec_decoder(CODE, **options) for _ in snrs], snrs, threading="none",
            seed=1)
        graph = gr.top_block()
        sinks = [blocks.vector_sink_b() for _ in range(4)]
        for port, sink in enumerate(sinks):
            graph.connect((source, port), blocks.head(1, frames * K // 8), sink)
        run_to_end(graph)
        data = np.array([sink.data() for sink in sinks]).reshape(2, 2, frames, -1)
        noisy, clean = (data[:, 0] != data[:, 1]).any(2).mean(1)
        row, = djscc.sweep(djscc.LdpcExperiment(CODE, **options), snrs[:1], frames=2000,
                           seed=1, jobs=1)
        self.assertTrue(0.2 < row["fer"] < 0.8, row)
        self.assertAlmostEqual(noisy, row["fer"], delta=0.1)
        self.assertEqual(clean, 0)

    def test_bad_arguments_are_named(self) -> None:
        full = djscc.ldpc_code.from_matrix(np.eye(3, dtype=int))
        for words, action in (("rule", lambda: djscc.fec_decoder(CODE, rule="best")),
                              ("mtu is 0", lambda: djscc.fec_encoder(CODE, mtu=0)),
                              ("no information", lambda: djscc.fec_encoder(full)),
                              ("no information", lambda: djscc.fec_decoder(full))):
            self.assertRaisesRegex(ValueError, words, action)


if __name__ == "__main__":
    gr_unittest.run(qa_fec_coders)
