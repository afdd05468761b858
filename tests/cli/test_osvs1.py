"""OS/VS1 is restored from its tape and runs jobs, and its Assembler XF judges ours.

FERRITE_RUNS is how many times to repeat the run on the virtual clock.
"""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from asm_support import read_modules
from disk_support import DiskTest
from support import ENGINES, FERRITE, ROOT, guest

EXAMPLE = ROOT / "examples" / "osvs1"
PROGRAMS = sorted((ROOT / "tests" / "cli" / "bos").glob("*.asm"))
RUNS = int(os.environ.get("FERRITE_RUNS", "1"))
ASSEMBLY = """\
//STEP{number}    EXEC PGM=IFOX00,PARM='DECK,NOOBJ'
//SYSLIB   DD DSN=SYS1.MACLIB,DISP=SHR
//SYSUT1   DD UNIT=3330,SPACE=(CYL,(2,1))
//SYSUT2   DD UNIT=3330,SPACE=(CYL,(2,1))
//SYSUT3   DD UNIT=3330,SPACE=(CYL,(2,1))
//SYSPRINT DD SYSOUT=A
//SYSPUNCH DD DSN=DECK{number},UNIT=3330,VOL=SER=DLIBA1,DISP=(,KEEP),
//            SPACE=(TRK,(2,2))
//SYSIN    DD *
{source}/*
"""


def run_patiently(*arguments, folder=None, **environment):
    """To translate all of an operating system takes long on a busy machine."""
    subprocess.run([FERRITE, *arguments], cwd=folder, env={**os.environ, **environment}, check=True,
                   timeout=600, stdin=subprocess.DEVNULL, capture_output=True)


class OsVs1Test(DiskTest):
    @classmethod
    def setUpClass(cls):
        tape = guest("vs1r60_starter_3330.aws")
        folder = tempfile.TemporaryDirectory(prefix="ferrite-test-")
        cls.addClassCleanup(folder.cleanup)
        cls.restored = Path(folder.name) / "dliba1.cckd"
        run_patiently("media", "new", cls.restored, "3330", "111111", "--alternates")
        run_patiently("boot", EXAMPLE / "restore.cnf", "--script", EXAMPLE / "restore.rc",
                      "--batch", "--clock", "virtual", EXAMPLE=str(EXAMPLE),
                      DISK=str(cls.restored), FERRITE_GUESTS=str(tape.parent))

    def run_jobs(self, jobs, disk, engine="auto"):
        """Returns the listing and the count of instructions."""
        if disk.endswith(".cckd"):
            shutil.copyfile(self.restored, self.folder / disk)
        else:
            self.ferrite("media", "convert", self.restored, disk, "--force")
        run_patiently("boot", EXAMPLE / "osvs1.cnf", "--script", EXAMPLE / "osvs1.rc", "--batch",
                      "--clock", "virtual", "--engine", engine, "--report", "report.json",
                      folder=self.folder, JOBS=str(jobs), DISK=disk)
        return self.read("listing.txt"), self.read_json("report.json")["instructions"]

    def test_the_restored_volume(self):
        listing = self.ferrite("media", "list", self.restored).stdout
        self.assertIn("volume DLIBA1, 17 data sets", listing)
        procedure = self.ferrite("media", "extract", self.restored, "SYS1.PROCLIB(ASMFCLG)").stdout
        self.assertIn("EXEC PGM=IFOX00", procedure)
        self.assert_passes_cckdcdsk(self.restored)

    def test_a_job_is_the_same_on_every_engine_and_format(self):
        runs = [(engine, "disk.ckd" if index % 2 else "disk.cckd")
                for index, engine in enumerate(ENGINES * RUNS)]
        results = {self.run_jobs(EXAMPLE / "jobs.txt", disk, engine) for engine, disk in runs}
        self.assertEqual(len(results), 1)
        listing, _ = results.pop()
        self.assertEqual(listing.count("COND CODE 0000"), 4)
        self.assertRegex(listing, f"2 TO THE +40 IS +{2 ** 40}\n")
        self.assert_passes_cckdcdsk("disk.cckd")

    def test_the_object_code_is_that_of_assembler_xf(self):
        steps = "".join(ASSEMBLY.format(number=number, source=path.read_text())
                        for number, path in enumerate(PROGRAMS))
        self.write("jobs.txt", f"//LAST     JOB CLASS=A,MSGCLASS=A\n{steps}//\n")
        listing, _ = self.run_jobs("jobs.txt", "disk.cckd")
        self.assertEqual(listing.count("NO STATEMENTS FLAGGED"), len(PROGRAMS), listing)
        for number, path in enumerate(PROGRAMS):
            with self.subTest(path.name):
                self.ferrite("media", "extract", "disk.cckd", f"DECK{number}", "--binary",
                             "-o", "theirs.obj")
                self.ferrite("asm", path, "-o", "ours.obj")
                self.assertEqual(read_modules(self.read_bytes("ours.obj")),
                                 read_modules(self.read_bytes("theirs.obj")))


if __name__ == "__main__":
    unittest.main()
