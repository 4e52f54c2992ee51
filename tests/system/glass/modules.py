"""What is known of each module. Bytes are hex; commas part commands; times are nanoseconds."""

from dataclasses import dataclass, replace

US, MS, MHZ = 1000, 1000_000, 1000_000


@dataclass(frozen=True)
class Module:
    name: str
    controller: str
    width: int
    height: int
    buses: str
    init: str  # what must have been set when the display goes on
    column_offset: int = 0
    address: int = 0x3C
    acknowledges: bool = True
    spi_limit: int = 10 * MHZ
    contrast_max: int = 0xFF
    reset_pulse: int = 3 * US
    reset_to_command: int = 0
    reset_to_display_on: int = 0
    vcc_to_display_on: int = 100 * MS
    silence_after_display_on: int = 0
    discharge: int = 100 * MS

    @property
    def commands(self):
        return self.init.split(", ")


LD7032 = Module(
    "ld7032-60x32", "ld7032", 60, 32, "spi i2c",
    "02 00, 14 01, 1A 04, 1D 00, 09 00, 30 00 3B, 32 00 1F, 38 00, 39 00, 34 00, 35 07, 36 00, "
    "37 1F, 10 00, 16 00, 12 50, 18 03, 44 02, 48 03, 17 00, 13 00, 1C 00, 3F 11, 3D 00, C0 00, "
    "C2 00, C3 00, C4 00, CC 00, CD 00, CE 02",
    address=0x30, spi_limit=10**9 // 150, reset_pulse=US, reset_to_display_on=1100 * US,
    vcc_to_display_on=US, discharge=US)

# Its datasheet gives AD, 81 and A8. The rest is the chip's reset state or the usual wiring.
TVO7232A = Module(
    "spd0301-72x32", "spd0301", 72, 32, "spi",
    "AD 40, 81 3E, A8 1F, D5 81, D3 00, 40, A1, C8, DA 12, D9 22, DB 34, A4, A6",
    column_offset=28, contrast_max=0x44, vcc_to_display_on=US, discharge=80 * MS)

# The listing has 00 for the start line, a slip for 40, and DA 00, whose bit 1 is fixed at 1.
BLUE_091 = Module(
    "ssd1306-128x32", "ssd1306", 128, 32, "i2c",
    "AE, 40, 81 8F, A1, A6, A8 1F, C8, D3 00, D5 80, D9 1F, DA 02, DB 40, 8D 14")

LAUREL = Module(
    "ssd1309-leg128642", "ssd1309", 128, 64, "spi i2c 6800 8080",
    "FD 12, AE, D5 70, A8 3F, D3 00, 40, 20 02, A0, C0, DA 12, 81 CF, D9 82, DB 34, A4, A6",
    acknowledges=False, contrast_max=0xDF, reset_pulse=100 * US, reset_to_command=MS,
    vcc_to_display_on=0, silence_after_display_on=100 * MS)

# The other values are those of the chips' manuals and of u8g2, luma.oled and Adafruit's drivers.
HTM154 = Module(
    "ssd1309-htm154", "ssd1309", 128, 64, "spi",
    "D5 A0, A8 3F, D3 00, 40, A1, C8, DA 12, 81 6F, D9 D3, DB 20, A4, A6", vcc_to_display_on=0)


def common(controller, width, height, init, **more):
    return Module(f"{controller}-{width}x{height}", controller, width, height, "i2c spi",
                  init + ", A4, A6", **more)


def ssd1306(width, height, init, **more):
    return common("ssd1306", width, height, "D5 80, D3 00, 40, 8D 14, A1, C8, " + init, **more)


def sh1107(width, display_offset):
    return common("sh1107", width, 128, f"D5 51, A8 7F, D3 {display_offset}, DC 00, A0, C0, 81 4F, "
                  "AD 8A, D9 22, DB 35", spi_limit=4 * MHZ)


MODULES = {module.name: module for module in [
    LD7032, TVO7232A, BLUE_091, LAUREL, HTM154,
    ssd1306(128, 64, "A8 3F, DA 12, 81 CF, D9 F1, DB 40"),
    ssd1306(96, 16, "A8 0F, DA 02, 81 AF, D9 F1, DB 20"),
    ssd1306(72, 40, "A8 27, DA 12, AD 30, 81 AF, D9 22, DB 20", column_offset=28),
    ssd1306(64, 48, "A8 2F, DA 12, 81 CF, D9 22, DB 00", column_offset=32),
    ssd1306(64, 32, "A8 1F, DA 12, 81 CF, D9 22, DB 00", column_offset=32),
    replace(HTM154, name="ssd1309-128x64", buses="i2c spi"),
    common("ssd1305", 128, 32, "D5 80, A8 1F, D3 00, AD 8E, D8 05, 40, A1, C8, DA 12, "
           "91 3F 3F 3F 3F, 81 FF, D9 D2, DB 34", column_offset=4, spi_limit=4 * MHZ),
    common("ssd1315", 128, 64, "D5 90, A8 3F, D3 00, 40, A1, C8, DA 12, 81 7F, D9 22, DB 30, "
           "AD 10, 8D 14"),
    common("sh1106", 128, 64, "D5 50, A8 3F, D3 00, 40, AD 8B, 32, A1, C8, DA 12, 81 80, D9 22, "
           "DB 35", column_offset=2, spi_limit=4 * MHZ),
    sh1107(64, "60"),
    sh1107(128, "00"),
]}
