"""What the tests of EXEC 8 share: program files made word by word, and programs from source."""

import string
import textwrap

from support import FerriteTest

FIELDATA = "@[]#^ ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.\"_"
SECTOR = 28
END_OF_BANK = 0o777777
SYMBOLIC, RELOCATABLE, ABSOLUTE = 1, 5, 6
DELETED, IN_ASCII, SMALL_BLOCKS, QUARTER_WORD = 1 << 35, 1 << 28, 1 << 27, 1 << 25


def halves(left, right):
    return left << 18 | right


def packed(codes, width):
    per_word = 36 // width
    return [sum(code << 36 - width * (i + 1) for i, code in enumerate(codes[at:at + per_word]))
            for at in range(0, len(codes), per_word)]


def fieldata(text, words=0):
    text = text.ljust(max(6 * words, -(-len(text) // 6) * 6))
    return packed([FIELDATA.index(character) for character in text], 6)


def ascii_words(text):
    return packed(list(text.ljust(-(-len(text) // 4) * 4).encode()), 9)


def characters(words):
    return "".join(FIELDATA[word >> shift & 63] for word in words for shift in range(30, -1, -6))


def in_sectors(words):
    return words + [0] * (-len(words) % SECTOR)


def wrapped(words):
    lines = ["@ASG,T TEMP.", "@ELT,OI TEMP.FILE"]
    for number, at in enumerate(range(0, len(words), 12)):
        some = words[at:at + 12]
        letters = string.ascii_uppercase[number // 26 % 26] + string.ascii_uppercase[number % 26]
        lines.append(characters([0o40 << 30 | len(some) << 12] + some).ljust(78) + letters)
    return "\r\n".join(lines + ["@EOF", ""])


def element(label, kind, words, flags=0, details=0):
    return label, kind, in_sectors(words), flags, details


def program_file(*elements):
    """Each was made at 01:02:03 on 4 May 1976."""
    sector = len(in_sectors([0] * (168 + 10 * len(elements)))) // SECTOR
    entries, text = [], []
    for label, kind, words, flags, details in elements:
        name, _, version = label.partition("/")
        entries += fieldata(name, 2) + [0, flags | kind << 18] + fieldata(version, 2)
        entries += [details, len(words) // SECTOR, sector, halves(3723, 0o050414)]
        sector += len(words) // SECTOR
        text += words
    head = fieldata("**PF**") + [sector] + [0] * 165 + [halves(10, len(elements))]
    return wrapped(in_sectors(head + entries) + text)


def image(words, deleted=False):
    return [len(words) << 24 | deleted << 12] + words


def symbolic(label, *lines, flags=0):
    words = [0o5001 << 24] + fieldata("*SDFF*")
    for line in lines:
        words += image(fieldata(line))
    return element(label, SYMBOLIC, words + [0o77 << 30], flags)


def load_groups(runs):
    """A run is (address, words), (address, count of zeros), or END_OF_BANK."""
    words = []
    for at in range(0, len(runs), SECTOR):
        access, text = [], []
        for run in runs[at:at + SECTOR]:
            if run == END_OF_BANK:
                access.append(run)
            elif isinstance(run[1], int):
                access.append(2 << 34 | halves(run[1], run[0]))
            else:
                access.append(halves(len(run[1]), run[0]))
                text += run[1]
        words += access + [END_OF_BANK] * (SECTOR - len(access)) + in_sectors(text)
    return words


def old_absolute(label, code, data, flags=0, segments=()):
    """It starts at its code, at 01000. Its data is at 040000. Segment n's text is at sector 2n."""
    overlays = [word for runs in segments for word in load_groups(runs)]
    header = [0, halves(0o777 + len(code), 0o1000), halves(0o37777 + len(data), 0o40000), 0, 0o1000]
    header += [2 + len(overlays) // SECTOR, halves(len(segments) + 1, 0o40000) if segments else 0]
    text = load_groups([(0o1000, code), (0o40000, data), END_OF_BANK])
    return element(label, ABSOLUTE, in_sectors(header) + [0] * SECTOR + overlays + text, flags)


def bank(index, first, words, blocks=1, protected=False):
    return index, first, words, blocks, protected


def new_absolute(label, *banks, flags=0, common=(), utility=0, segments=()):
    """Banks 4 and 5 are based, and it starts at 01000. Segment n's text is at sector 2n."""
    overlays = [word for runs in segments for word in load_groups(runs)]
    sector = 2 + len(overlays) // SECTOR
    header = [0o444444444444, halves(4, 5), utility, 0, 0o1000, sector] + [0] * 22
    header[6] = halves(len(segments) + 1, 0) if segments else 0
    header[17], header[25] = 0o40000, 2 * len(banks)
    runs = []
    for index, first, words, blocks, protected in banks:
        header += [index << 24 | sector,
                   (first >= 0o40000) << 34 | protected << 33 | blocks << 12 | first // 512]
        runs += [(first, words), END_OF_BANK]
    header += packed(list(common), 12)
    return element(label, ABSOLUTE, in_sectors(header) + overlays + load_groups(runs), flags,
                   1 << 35 | len(banks) << 12 | len(common))


def instruction(f, j, a, u, x=0):
    return f << 30 | j << 26 | a << 22 | x << 18 | u


def request(number):
    return instruction(0o72, 0o11, 0, number)


def load(a, address):
    return instruction(0o10, 0, a, address)


def load_number(a, number):
    return instruction(0o10, 0o16, a, number)


PRINT, EXIT = request(0o16), request(0o11)


def message(address, text):
    """Words for `address`: what PRINT$ wants in A0, and then the text."""
    return [1 << 24 | halves(len(fieldata(text)), address + 1)] + fieldata(text)


# SHOW prints A0 in octal. It changes X11, A0 and A10 to A15.
ROUTINES = """
    SHOW:  LA A11,A0
           LA,U A14,11
    SHOW1: LA,U A10,6
           LDSL A10,3
           LDSL A12,6
           AA A13,A10
           JGD A14,SHOW1
           DS A12,DIGITS
           LA A0,(PF 1,2,DIGITS)
           ER PRINT$
           J 0,X11
"""


def statements(text):
    """Indents each line that does not begin with `label:`."""
    lines = []
    for line in textwrap.dedent(text).strip("\n").splitlines():
        first, _, rest = line.strip().partition(" ")
        label, text = (first[:-1], rest) if first.endswith(":") else ("", line)
        lines.append(f"{label:9} {text.strip()}")
    return "".join(line + "\n" for line in lines)


class Exec8Test(FerriteTest):
    def run_source(self, code, data="", options=(), **how):
        """The code is in the I-bank and is followed by EXIT$. The data is in the D-bank."""
        code = statements(code).replace(" SHOW\n", " LMJ X11,SHOW\n")
        source = (statements("AXR$\nPF: FORM 12,6,18") + "$(1)\nSTART\n" + code
                  + statements("ER EXIT$") + statements(ROUTINES) + "$(0)\n" + statements(data)
                  + statements("DIGITS: RES 2\nEND START"))
        return self.ferrite("run", "--machine", "u1100", "--clock", "virtual",
                            self.write("test.asm", source), *options, **how)

    def assert_shows(self, expected, code, data="", **how):
        """`expected` has a number for each SHOW, and a string for any other line."""
        result = self.run_source(code, data, **how)
        self.assertEqual(result.stdout.splitlines(),
                         [f"{item:012o}" if isinstance(item, int) else item for item in expected],
                         result.stderr)
        return result
