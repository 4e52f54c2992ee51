"""The LD7032: rows of bytes, written into a box; parameters travel as data."""

from PIL import Image

PIXELS = 0x08
RAM_BYTES_A_ROW, RAM_ROWS = 16, 40
DO_NOT_CHANGE = b"\x1A\x10\x16\x12\x18\x44\x48\x17\x13\x3F\x3D"
TURNED = 0x0B  # both addresses count down, and bit 0 comes first


class Ld7032:
    """Has the same outside as Paged."""

    def __init__(self, module, board):
        self.module, self.board = module, board
        commands = [bytes.fromhex(each) for each in module.commands]
        self.init = {command[0]: command[1:] for command in commands}
        self.lose_power()

    def lose_power(self):
        self.ram = {}
        self.reset()

    def reset(self):
        self.registers = {0x02: b"\x00", 0x14: b"\x01", 0x1D: b"\x00", 0xCD: b"\x00"}
        self.pending = b""
        self.places = iter(())

    def value(self, opcode):
        return self.registers.get(opcode, b"\x00")[0]

    @property
    def is_on(self):
        return self.value(0x02) == 1

    @property
    def contrast(self):
        return self.value(0x12)

    @property
    def runs_saver(self):
        return self.value(0xCD) == 1

    def take_command(self, command):
        self.take(False, command[:1])
        self.take(True, command[1:])

    take_i2c = take_command

    def take(self, a0_high, data):
        if not a0_high:
            for opcode in data:
                self.take_opcode(opcode)
        elif self.pending == bytes([PIXELS]):
            self.take_pixels(data)
        else:
            for byte in data:
                self.take_parameter(byte)

    def take_opcode(self, opcode):
        if self.pending not in (b"", bytes([PIXELS])):
            self.board.mistake(f"{self.pending.hex()} lacks a parameter")
        self.pending = bytes([opcode])
        if opcode == PIXELS:
            places = [(x, y) for y in range(self.value(0x36), self.value(0x37) + 1)
                      for x in range(self.value(0x34), self.value(0x35) + 1)]
            self.places = reversed(places) if self.value(0x1D) == TURNED else iter(places)
            self.board.heard(self.pending)
        elif opcode not in self.init:
            self.board.mistake(f"unknown command {opcode:02X}")
            self.pending = b""

    def take_parameter(self, byte):
        if not self.pending:
            self.board.mistake("a parameter without a command")
            return
        self.pending += bytes([byte])
        opcode, value = self.pending[0], self.pending[1:]
        if len(value) < len(self.init[opcode]):
            return
        if opcode in DO_NOT_CHANGE and value != self.init[opcode]:
            self.board.mistake(f"{opcode:02X} is not to be changed")
        if opcode in (0x1D, 0x38) and self.is_on and value != self.registers.get(opcode):
            self.board.mistake("turned round while the display is on")
        self.registers[opcode] = value
        command, self.pending = self.pending, b""
        self.board.heard(command)

    def take_pixels(self, data):
        for byte in data:
            place = next(self.places, None)
            if not place or place[0] >= RAM_BYTES_A_ROW or place[1] >= RAM_ROWS:
                self.board.mistake("pixels outside the box")
                break
            self.ram[place] = int(f"{byte:08b}"[::-1], 2) if self.value(0x1D) == TURNED else byte
        self.board.heard_pixels(len(data))

    def picture(self):
        fixed = DO_NOT_CHANGE.replace(b"\x12", b"") + b"\x09\x30\x32\x1C\xCD"
        if self.value(0x14) or any(self.registers.get(each) != self.init[each] for each in fixed):
            return None
        left, top = self.value(0x38), self.value(0x39)
        try:
            pixels = bytes(self.ram[x // 8, y % RAM_ROWS] >> 7 - x % 8 & 1
                           for y in range(top, top + 32) for x in range(left, left + 60))
        except KeyError:
            return None
        return Image.frombytes("1", (60, 32), pixels, "raw", "1;8")
