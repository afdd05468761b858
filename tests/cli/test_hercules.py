"""Seeded random programs give the same results on every engine as on Hercules 3.13.

FERRITE_SEED is the first seed, and FERRITE_BATCHES how many to try, for a longer run.
"""

import itertools
import os
import re
import sys
import unittest

from random_programs import batch, instructions, steps
from support import ENGINES, ROOT, FerriteTest

sys.path.append(str(ROOT / "bench"))
import hercules  # noqa: E402

FIRST_SEED = int(os.environ.get("FERRITE_SEED", "1"))
BATCHES = int(os.environ.get("FERRITE_BATCHES", "2"))
START = ("loadcore image.bin 0", "restart")


class RandomProgramsTest(FerriteTest):
    def run_on_ferrite(self, engine):
        options = ("--storage", f"{batch.MEGABYTES}M", "--engine", engine, "--clock", "virtual",
                   "--limit-instructions", "2000000000", "--report", f"{engine}.json")
        (self.folder / "core.bin").unlink(missing_ok=True)
        self.console(*START, "wait", f"savecore core.bin 0 {(batch.MEGABYTES << 20) - 1:x}",
                     options=options)
        return self.read_bytes("core.bin")

    def assert_same(self, programs, ours, theirs, title):
        self.assertTrue(programs.is_finished(ours) and programs.is_finished(theirs), title)
        differences = list(itertools.islice(programs.differences(ours, theirs), 5))
        if differences:
            self.fail("\n".join([title, *differences]))

    def test_every_engine_agrees_with_hercules(self):
        """Without the peer, the engines are still compared with each other."""
        has_peer = hercules.version() == "3.13"  # 4.9 is wrong about LRDR, MXDR and SLA
        driver = self.read_bytes(self.assemble(batch.DRIVER.read_text(), "driver.bin", "image"))
        for seed in range(FIRST_SEED, FIRST_SEED + BATCHES):
            programs = batch.Batch(seed, driver)
            self.write("image.bin", programs.image)
            cores = {engine: self.run_on_ferrite(engine) for engine in ENGINES}
            for engine, core in cores.items():
                title = f"seed {seed}: {engine} against the interpreter"
                if core != cores["interpret"]:
                    self.assert_same(programs, core, cores["interpret"], title)
                    self.fail(f"{title}: storage differs outside the defined results")
                self.assertEqual(self.read_json(f"{engine}.json")["state_hash"],
                                 self.read_json("interpret.json")["state_hash"], title)
            if has_peer:
                theirs = hercules.run(batch.MEGABYTES, START, {"image.bin": programs.image})
                self.assert_same(programs, cores["interpret"], theirs,
                                 f"seed {seed}: Ferrite against Hercules")
        if not has_peer:
            self.skipTest("needs Hercules 3.13")

    def test_every_instruction_with_a_defined_result_is_generated(self):
        left_out = set("DIAG STIDP SCK STCK SCKC STCKC SPT STPT "
                       "SIO SIOF TIO CLRIO HIO HDV TCH STIDC WRD RDD SPX STPX STAP SIGP CONCS "
                       "DISCS IPTE TPROT PGFXA SVCA OBLOC RLLOC OBCMS RLCMS TRSVC TRPGM TRSRB "
                       "TRIO TRTSK TRRTN".split())
        table = (ROOT / "src" / "ibm" / "instructions.def").read_text()
        generated = {**instructions.MAKERS, **steps.FLOW, **steps.CONTROL}
        for name, opcode in re.findall(r"^X\((\w+),\s+(\w+),", table, re.MULTILINE):
            if name not in left_out:
                self.assertIn(name, generated)
                self.assertEqual(generated[name][1], int(opcode, 16), name)


if __name__ == "__main__":
    unittest.main()
