"""The record and URL parsers. Run with a Python that can import SCons."""

import json
import random
import unittest
from pathlib import Path

from cacheledger_scons import record
from cacheledger_scons.endpoint import Endpoint
from cacheledger_scons.record import Damaged, Output

GOLDEN = Path(__file__).with_name("record-v1.json")
HASH = "0123456789abcdef" * 4
SAMPLE = {"bin/app": Output(HASH, 5, 0o755), "é.map": Output(HASH, 0, 0o644)}


def text(rng, alphabet):
    return "".join(rng.choices(alphabet, k=rng.randint(1, 12)))


class RecordTest(unittest.TestCase):
    def test_version_1_is_unchanged(self):
        golden = GOLDEN.read_bytes().strip()
        self.assertEqual(record.encode(SAMPLE), golden)
        self.assertEqual(record.decode(golden, SAMPLE), SAMPLE)
        self.assertEqual(
            record.key("linux/x86_64", {"b": "2", "a": "1"}),
            "ceb6ac5a42b3e05ba85b78e21a37ddc24d7f73cae733529f69f1482a27d1e5c4")

    def test_any_record_survives_a_round_trip(self):
        rng = random.Random(1)
        for _ in range(500):
            built = {
                text(rng, 'ab/ "\\\né☃'): Output(
                    f"{rng.getrandbits(256):064x}", rng.getrandbits(40),
                    rng.getrandbits(9))
                for _ in range(rng.randint(1, 5))}
            self.assertEqual(record.decode(record.encode(built), built), built)

    def test_a_mutated_record_is_damaged_or_still_names_the_targets(self):
        rng = random.Random(2)
        refused = 0
        for _ in range(3000):
            body = bytearray(record.encode(SAMPLE))
            at = rng.randrange(len(body))
            body[at:at + rng.randint(0, 3)] = rng.choice(
                [b"", b"-", b".5", b'"', b"[", b"9", b"\xff", b"null"])
            try:
                found = record.decode(bytes(body), SAMPLE)
            except Damaged:
                refused += 1
                continue
            self.assertEqual(found.keys(), SAMPLE.keys())
            for output in found.values():
                self.assertRegex(output.csig, "^[0-9a-f]{64}$")
                self.assertIn(output.mode, range(0o1000))
        self.assertGreater(refused, 2000)

    def test_deep_and_huge_records_are_damaged(self):
        padded = record.encode(SAMPLE) + b" " * record.MAX_BYTES
        for body in (b"[" * 100_000, padded):
            self.assertRaises(Damaged, record.decode, body, SAMPLE)

    def test_setuid_is_dropped(self):
        body = json.dumps({"a": {"csig": HASH, "size": 1, "mode": 0o104755}})
        self.assertEqual(record.decode(body.encode(), ["a"])["a"].mode, 0o755)


class EndpointTest(unittest.TestCase):
    def test_the_url_beats_the_environment(self):
        environ = {"CACHELEDGER_TOKEN": "t\n", "CACHELEDGER_WRITER": "w"}
        self.assertEqual(
            Endpoint.parse("https://localhost/", environ).headers,
            {"Authorization": "Bearer t", "X-Ledger-Writer": "w"})
        self.assertEqual(
            Endpoint.parse("http://u:p%2F@localhost", environ).headers,
            {"Authorization": "Basic dTpwLw==", "X-Ledger-Writer": "u"})

    def test_no_password_is_ever_shown(self):
        rng = random.Random(3)
        for _ in range(3000):
            password = text(rng, "a1/?#@:%[] \né") + "SECRET"
            try:
                found = Endpoint.parse(f"http://u:{password}@localhost/b", {})
                shown = f"{found} {found!r}"
            except ValueError as error:
                shown = str(error)
            self.assertNotIn("secret", shown.lower())
