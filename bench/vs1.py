"""OS/VS1 on both emulators: restoring its disk from tape, and loading it to run a job stream.

Neither script has a pause. Ferrite's time is that of the whole process. Hercules' runs from its
first `ipl` to the guest's last message, so it is spared its own start and end.
"""

import os
import re
import shutil
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import figures
import hercules
from harness import BENCH, BenchError, Ferrite, Result, Usage

EXAMPLE = BENCH.parent / "examples" / "osvs1"
TAPE = "vs1r60_starter_3330.aws"
FORMATS = ("ckd", "cckd")
PATIENCE = 20  # seconds

RESTORE_DEVICES = """\
CODEPAGE 819/037
0009 {console} noprompt
000C 3505 initialize.txt ascii eof
000D 3505 restore.txt ascii eof
0150 3330 {disk}
0280 3420 system.aws ro
"""
# A load is refused (HHCPN053E) until the processor has stopped.
RESTORE_OPERATOR = """\
hao tgt IBC163A
hao cmd script second.rc
hao tgt HHCPN053E
hao cmd script load.rc
hao tgt DEFINE INPUT DEVICE. DASDI
hao cmd /input=1442,00c
hao tgt DEFINE INPUT DEVICE. DUMPRESTORE
hao cmd /input=1442,00d
defsym AT_END stop
script load.rc
"""
SCRIPTS = {
    "load.rc": "ipl 280\ni 009\n",
    "second.rc": "$(AT_END)\ndefsym AT_END quit\nscript load.rc\n",
}
JOB_DEVICES = """\
CODEPAGE 819/037
SYSEPOCH 1900 -28
000C 3505 jobs.txt ascii eof
000D 3525 punch.deck ebcdic
000E 1403 listing.txt
001F {console} noprompt
0150 3330 {disk}
"""
# Loads when the console has connected, and leaves when it has gone.
JOB_OPERATOR = "hao tgt HHCTE009I\nhao cmd ipl 150\nhao tgt HHCTE008I\nhao cmd quit\n"
TERMINAL_TYPE = (b"\xFF\xFB\x18", b"\xFF\xFA\x18\0DUMB\xFF\xF0")


def operate(port: int) -> float:
    """Holds the example's dialogue by telnet. Hercules' own console drops a prompt reply."""
    deadline = time.monotonic() + PATIENCE
    while (line := socket.socket()).connect_ex(("127.0.0.1", port)):
        line.close()
        if time.monotonic() > deadline:
            raise BenchError("Hercules does not listen")
        time.sleep(0.01)
    with line:
        time.sleep(0.5)  # untimed, while Hercules sets up its rules
        line.settimeout(PATIENCE)
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for answer in TERMINAL_TYPE:
            line.recv(64)
            line.sendall(answer)
        script, shown, started = (EXAMPLE / "osvs1.rc").read_text(), b"", time.perf_counter()
        for message, reply in re.findall(r'^expect "(.*)"\n(?:/(.*))?', script, re.MULTILINE):
            while message.encode() not in shown:
                line.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                if not (more := line.recv(4096)):
                    raise BenchError(f"Hercules ended before {message}")
                shown += more
            shown = shown.partition(message.encode())[2]
            if reply:
                line.sendall(reply.encode() + b"\r\n")
        return time.perf_counter() - started


def jobs_on_hercules(folder: Path, disk: str) -> float:
    port = hercules.free_port()
    devices = f"CNSLPORT 127.0.0.1:{port}\n" + JOB_DEVICES.format(console="3215", disk=disk)
    with ThreadPoolExecutor() as pool:
        seconds = pool.submit(operate, port)
        hercules.session(folder, 2, devices, JOB_OPERATOR, PATIENCE)
        return seconds.result()


def blank_disk(ferrite: Ferrite, disk: str) -> None:
    ferrite.call("media", "new", disk, "3330", "111111", "--alternates", "--force")


def run_on_ferrite(ferrite: Ferrite, devices: str, disk: str, script: str) -> Usage:
    (ferrite.folder / "vs1.cnf").write_text(
        "MAINSIZE 2\nCPUMODEL 0145\n" + devices.format(console="3215", disk=disk))
    return ferrite.measure("boot", "vs1.cnf", "--script", str(EXAMPLE / script))


def restore(ferrite: Ferrite, disk: str) -> Usage:
    blank_disk(ferrite, disk)
    return run_on_ferrite(ferrite, RESTORE_DEVICES, disk, "restore.rc")


def prepare(folder: Path) -> bool:
    tape = Path(os.environ.get("FERRITE_GUESTS", "")).resolve() / TAPE
    if not tape.is_file():
        return False
    shutil.copyfile(tape, folder / "system.aws")
    for name in ("initialize.txt", "restore.txt", "jobs.txt"):
        shutil.copyfile(EXAMPLE / name, folder / name)
    for name, commands in SCRIPTS.items():
        (folder / name).write_text(commands)
    return True


def nucleus(ferrite: Ferrite, disk: str) -> bytes:
    """Whole disks cannot be compared, since the VTOC has the time of the restore."""
    ferrite.call("media", "extract", disk, "SYS1.NUCLEUS(IEANUC01)", "-o", "nucleus")
    return (ferrite.folder / "nucleus").read_bytes()


def measure_restore(form: str, ferrite: Ferrite, runs: int, with_peer: bool) -> Result | None:
    if not prepare(ferrite.folder):
        return None
    usages, peer_seconds = [], []
    for _ in range(runs):
        usages.append(restore(ferrite, f"ours.{form}"))
        if with_peer:
            blank_disk(ferrite, f"theirs.{form}")
            devices = RESTORE_DEVICES.format(console="3215-C", disk=f"theirs.{form}")
            peer_seconds.append(hercules.time_between(
                hercules.session(ferrite.folder, 2, devices, RESTORE_OPERATOR, PATIENCE),
                "ipl 280", "IBC163A"))
    if with_peer and nucleus(ferrite, f"ours.{form}") != nucleus(ferrite, f"theirs.{form}"):
        raise BenchError("the restored disk differs from Hercules'")
    return ferrite.result(f"restore-{form}", figures.JOBS, usages, peer_seconds)


def check_listing(folder: Path, rounds: int) -> None:
    listing = (folder / "listing.txt").read_text(errors="replace")
    (folder / "listing.txt").unlink()
    if listing.count("COND CODE 0000") != 4 * rounds:
        raise BenchError(f"a step failed. The listing ends:\n{listing[-1500:]}")


def measure_jobs(form: str, ferrite: Ferrite, runs: int, with_peer: bool,
                 rounds: int = 1) -> Result | None:
    """With one round of the example's two jobs, most of the work is the system's start."""
    folder, disk = ferrite.folder, f"system.{form}"
    if not prepare(folder):
        return None
    jobs = (folder / "jobs.txt").read_text()
    (folder / "jobs.txt").write_text(jobs.replace("//LAST", "//MORE") * (rounds - 1) + jobs)
    restore(ferrite, f"fresh.{form}")
    usages, peer_seconds = [], []
    for _ in range(runs):
        shutil.copyfile(folder / f"fresh.{form}", folder / disk)
        usages.append(run_on_ferrite(ferrite, JOB_DEVICES, disk, "osvs1.rc"))
        check_listing(folder, rounds)
        if with_peer:
            shutil.copyfile(folder / f"fresh.{form}", folder / disk)
            peer_seconds.append(jobs_on_hercules(folder, disk))
            check_listing(folder, rounds)
    name = f"vs1-{form}" if rounds == 1 else f"vs1-{2 * rounds}-jobs"
    return ferrite.result(name, figures.JOBS, usages, peer_seconds)
