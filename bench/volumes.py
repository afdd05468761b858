"""Writes a record on every track of a small and a large disk, which must take the same memory."""

import json

import figures
import hercules
from harness import BenchError, Ferrite, Result

MODELS = {"2311": (200, 10), "3390-3": (3339, 15)}  # cylinders and heads
PROGRAM = """\
         START 0
         USING *,0
         DC    X'00000000',A(NEXT)
         ORG   *+X'70'
         DC    X'00000000',A(ENDED)
         ORG   *+X'180'
NEXT     STH   2,PLACE+2
         STH   3,PLACE+4
         MVC   COUNT(4),PLACE+2
         MVC   X'48'(4),=A(PROGRAM)
         SIO   X'150'
         LPSW  WAITING
ENDED    CLC   X'44'(2),=X'0C00'
         BNE   FAILED
         LA    3,1(3)
         C     3,=F'{heads}'
         BL    NEXT
         SR    3,3
         LA    2,1(2)
         C     2,=F'{cylinders}'
         BL    NEXT
         LPSW  STOPPED
FAILED   LPSW  WRONG
         LTORG
         DS    0D
WAITING  DC    X'FE02000000000000'
STOPPED  DC    X'0002000000000000'
WRONG    DC    X'0002000000000BAD'
PROGRAM  CCW   X'07',PLACE,X'40',6
SEARCH   CCW   X'31',PLACE+2,X'40',5
         CCW   X'08',SEARCH,0,1
         CCW   X'1D',COUNT,0,88
PLACE    DC    XL8'00'
COUNT    DC    X'0000000001000050',CL80'A CARD'
         END
"""
OPERATOR = "hao tgt HHCCP011I\nhao cmd quit\nloadcore fill.bin 0\nrestart\n"


def measure(model: str, ferrite: Ferrite, runs: int, with_peer: bool) -> Result:
    cylinders, heads = MODELS[model]
    (ferrite.folder / "fill.asm").write_text(PROGRAM.format(cylinders=cylinders, heads=heads))
    ferrite.call("asm", "fill.asm", "--format", "image", "-o", "fill.bin")
    usages, peer_seconds = [], []
    for _ in range(runs):
        ferrite.call("media", "new", "volume.cckd", model, "--force")
        usages.append(ferrite.measure(
            "console", "--storage", "64K", "-e", f"attach 150 {model[:4]} volume.cckd",
            "-e", "loadcore fill.bin 0", "-e", "restart"))
        if with_peer:
            ferrite.call("media", "new", "volume.cckd", model, "--force")
            peer_seconds.append(hercules.time_between(
                hercules.session(ferrite.folder, 2, f"0150 {model[:4]} volume.cckd\n", OPERATOR),
                "restart", "HHCCP011I"))
    if json.loads((ferrite.folder / "report.json").read_text())["psw"].endswith("BAD"):
        raise BenchError("a write failed")
    return ferrite.result(f"volume-{model}", figures.VOLUMES, usages, peer_seconds)
