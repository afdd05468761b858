"""Devices as a user meets them: over TCP, and with files exchanged with Hercules' utilities."""

import shutil
import socket
import struct
import subprocess
import unittest

from support import FERRITE, TIME_LIMIT, FerriteTest, commands, connect, free_port

CHAIN, SUPPRESS = 0x40, 0x20
DATA = 0x1000


def channel_programs(*programs):
    """Console commands that run each (device, CCWs) to its end, and then enter a disabled wait."""
    code, words, place = b"", [], 0x800
    for device, ccws in programs:
        words.append(f"m{place:X}=" + "".join(
            f"{command:02X}{address:06X}{SUPPRESS | (CHAIN if i < len(ccws) else 0):02X}00"
            f"{count:04X}" for i, (command, address, count) in enumerate(ccws, 1)))
        start = 0x400 + len(code) + 8
        test = start + 16
        # LA 1,program; ST 1,CAW; SIO, again if it met status that was pending; TIO; BNZ *-4
        code += struct.pack(">16H", 0x4110, place, 0x5010, 72, 0x9C00, device, 0x47B0, test,
                            0x9110, 68, 0x4710, start, 0x9D00, device, 0x4770, test)
        place += 8 * len(ccws)
    code += bytes.fromhex("820003F8")
    return ["set m0=0000000000000400 m3F8=0002000000000000", f"set m400={code.hex()}",
            "set " + " ".join(words), "restart", "wait"]


def aws(*blocks):
    """An AWS image; an empty block is a tape mark."""
    image, previous = b"", 0
    for block in blocks:
        image += struct.pack("<HHBB", len(block), previous, 0xA0 if block else 0x40, 0) + block
        previous = len(block)
    return image


class SocketTest(FerriteTest):
    def launch(self, configuration, *programs):
        process = subprocess.Popen(
            [FERRITE, "boot", self.write("machine.cnf", configuration), "--batch",
             *commands(*channel_programs(*programs))],
            cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def connect(self, port):
        client = connect(port)
        self.addCleanup(client.close)
        return client

    def test_a_deck_sent_to_a_port_is_printed(self):
        port = free_port()
        process = self.launch(f"00C 3505 {port} sockdev ascii trunc eof\n00E 1403 listing\n",
                              (0x00C, [(0x02, DATA, 80), (0x02, DATA + 80, 80)]),
                              (0x00E, [(0x09, DATA, 80), (0x89, DATA + 80, 80)]))
        self.connect(port).sendall("IF ¬A | B\r\nEND\n".encode())
        self.assertEqual(process.wait(TIME_LIMIT), 0)
        self.assertEqual(self.read("listing"), "IF ¬A | B\nEND\r\f")

    def test_a_printer_keeps_its_lines_for_a_client(self):
        reader, printer = free_port(), free_port()
        process = self.launch(f"00C 3505 {reader} sockdev eof\n00E 1403 {printer} sockdev\n",
                              (0x00C, [(0x02, DATA, 80)]), (0x00E, [(0x09, DATA, 80)]),
                              (0x00C, [(0x02, DATA, 80)]), (0x00E, [(0x09, DATA, 80)]))
        cards = self.connect(reader)
        cards.sendall(b"FIRST\n")
        with self.connect(printer).makefile("rb") as paper:
            self.assertEqual(paper.readline(), b"FIRST\n")
            cards.sendall(b"SECOND\n")
            self.assertEqual(paper.read(), b"SECOND\n")
        self.assertEqual(process.wait(TIME_LIMIT), 0)

    def test_a_telnet_client_has_the_typewriter(self):
        port = free_port()
        process = self.launch(f"CNSLPORT {port}\n01F 3215 noprompt\n",
                              (0x01F, [(0x0A, DATA, 5), (0x09, DATA, 5)]))
        client = self.connect(port)
        client.sendall(b"hello\r\n")
        with client.makefile("rb") as received:
            self.assertTrue(received.read().endswith(b"device 001F\r\nhello\r\n"))
        self.assertEqual(process.wait(TIME_LIMIT), 0)
        self.assertEqual(process.stdout.read(), b"")

    def test_a_port_in_use_is_named(self):
        with socket.create_server(("127.0.0.1", 0)) as holder:
            port = holder.getsockname()[1]
            self.write("machine.cnf", f"00C 3505 127.0.0.1:{port} sockdev\n")
            result = self.ferrite("boot", "machine.cnf", "--batch", status=2)
        self.assertIn(f"cannot listen on 127.0.0.1:{port}", result.stderr)


@unittest.skipUnless(shutil.which("hetupd"), "needs Hercules' hetupd")
class TapeExchangeTest(FerriteTest):
    BLOCKS = (bytes(range(256)) * 120, b"odd")

    def hetupd(self, *arguments):
        subprocess.run(["hetupd", *arguments], cwd=self.folder, check=True, capture_output=True,
                       stdin=subprocess.DEVNULL, timeout=TIME_LIMIT)

    def copy(self, source, target):
        self.write(target.split()[0], b"")
        self.write("machine.cnf", f"180 3420 {source} ro\n181 3420 {target}\n")
        areas = [(DATA + 0x8000 * i, len(block)) for i, block in enumerate(self.BLOCKS)]
        self.ferrite("boot", "machine.cnf", "--batch", *commands(*channel_programs(
            (0x180, [(0x02, *area) for area in areas]),
            (0x181, [*((0x01, *area) for area in areas), (0x1F, 0, 1)]))))

    def test_it_reads_what_hercules_compressed(self):
        self.write("plain.aws", aws(*self.BLOCKS, b""))
        for number, options in enumerate((["-z"], ["-b"], ["-s"])):
            with self.subTest(options):
                self.hetupd(*options, "plain.aws", f"{number}.het")
                self.copy(f"{number}.het", "copy.aws")
                self.assertEqual(self.read_bytes("copy.aws"), self.read_bytes("plain.aws"))

    def test_hercules_reads_what_it_compressed(self):
        self.write("plain.aws", aws(*self.BLOCKS, b""))
        for number, options in enumerate(("", "method=2 level=9", "awstape chunksize=4096")):
            with self.subTest(options):
                self.copy("plain.aws", f"copy.het {options}")
                self.hetupd("-d", "copy.het", f"{number}.aws")
                self.assertEqual(self.read_bytes(f"{number}.aws"), self.read_bytes("plain.aws"))
