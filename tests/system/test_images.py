"""`oledctl image` and `stream`, with the files that people have."""

import io
import struct
import tempfile
import time
import zlib
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageDraw

import harness
from commands import run, spawn

SIZE = (128, 64)
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2)]


@pytest.fixture(scope="module")
def daemon():
    """One for all, since every test here starts by replacing the picture."""
    with tempfile.TemporaryDirectory(prefix="oledd-") as folder:
        shared = harness.Daemon(Path(folder), harness.virtual_config()).start()
        yield shared
        assert shared.stop() == 0, shared.log()


def noise(seed=1, size=SIZE):
    return harness.noise(size, seed)


def centred(image):
    canvas = Image.new("1", SIZE)
    canvas.paste(image, ((SIZE[0] - image.width) // 2, (SIZE[1] - image.height) // 2))
    return canvas


def boxes(size, *lit):
    image = Image.new("1", size)
    for box in lit:
        image.paste(255, box)
    return image


def saved(image, form, **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def share_lit(image):
    return image.convert("L").histogram()[255] / (image.width * image.height)


def png(size, depth, colour_type, rows, interlaced=False):
    """For what Pillow cannot write."""
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", *size, depth, colour_type, 0, 0, interlaced)
    pixels = zlib.compress(b"".join(b"\0" + row for row in rows))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + pixels) + chunk(b"IEND")


def deep_png(image, colour_type, dark, light, interlaced=False):
    rows = [b"".join(light if image.getpixel((x, y)) else dark
                     for x in range(left, image.width, across))
            for left, top, across, down in (ADAM7 if interlaced else [(0, 0, 1, 1)])
            for y in range(top, image.height, down)]
    return png(image.size, 16, colour_type, rows, interlaced)


def gif(size, *frames):
    """Each frame is a white box and its disposal. Pillow would choose both by itself."""
    file = b"GIF89a" + struct.pack("<HHBBB", *size, 0x80, 0, 0) + b"\0\0\0\xff\xff\xff"
    for (left, top, right, bottom), disposal in frames:
        file += b"\x21\xf9\x04" + struct.pack("<BHBB", disposal << 2, 2, 0, 0)
        file += b"\x2c" + struct.pack("<HHHHB", left, top, right - left, bottom - top, 0)
        # Codes of 8 bits, each after a clear code, so that nothing is compressed.
        file += b"\x07" + b"\x02\x80\x01" * ((right - left) * (bottom - top)) + b"\x01\x81\0"
    return file + b"\x3b"


def shown(daemon, file, *options):
    run(daemon, "image", "-", *options, input=file)
    return daemon.snapshot()


EXACT = {
    "1-bit PNG": lambda image: saved(image, "PNG"),
    "grey PNG": lambda image: saved(image.convert("L"), "PNG"),
    "palette PNG": lambda image: saved(image.convert("RGB").quantize(2), "PNG"),
    "RGB PNG": lambda image: saved(image.convert("RGB"), "PNG"),
    "RGBA PNG": lambda image: saved(image.convert("RGBA"), "PNG"),
    "16-bit grey PNG": lambda image: deep_png(image, 0, b"\0\x40", b"\xff\xc0"),
    "16-bit RGB PNG": lambda image: deep_png(image, 2, b"\0" * 6, b"\xff" * 6),
    "interlaced PNG": lambda image: deep_png(image, 0, b"\0\0", b"\xff\xff", interlaced=True),
    "white on transparency": lambda image: deep_png(image, 4, b"\xff\xff\0\0", b"\xff" * 4),
    "black on transparency": lambda image: deep_png(image, 4, b"\0" * 4, b"\0\0\xff\xff"),
    "black, palette and tRNS": lambda image: saved(
        ImageChops.invert(image.convert("L")).convert("P"), "PNG", transparency=255),
    "GIF": lambda image: saved(image.convert("L"), "GIF", interlace=False),
    "interlaced GIF": lambda image: saved(image.convert("L"), "GIF", interlace=True),
    "black GIF on transparency": lambda image: saved(
        ImageChops.invert(image.convert("L")), "GIF", transparency=255, optimize=False),
    "PBM": lambda image: saved(image, "PPM"),
    "PGM": lambda image: saved(image.convert("L"), "PPM"),
    "PPM": lambda image: saved(image.convert("RGB"), "PPM"),
}


def test_black_and_white_that_fits_is_exact(daemon):
    for seed, (kind, save) in enumerate(EXACT.items()):
        for image in noise(seed), noise(seed, (37, 21)):
            assert shown(daemon, save(image)) == centred(image), kind


def test_a_picture_is_scaled_and_keeps_its_shape(daemon):
    for size, lit in [((1000, 250), (0, 16, 128, 48)), ((300, 600), (48, 0, 80, 64))]:
        white = saved(Image.new("L", size, 255), "PNG")
        assert shown(daemon, white) == boxes(SIZE, lit)

    small = noise(size=(16, 16))
    assert (shown(daemon, saved(small, "PNG"), "--enlarge")
            == centred(small.resize((64, 64), Image.NEAREST)))


def test_greys_are_dithered_or_cut_at_a_threshold(daemon):
    ramp = Image.frombytes("L", SIZE, bytes(range(0, 256, 2)) * SIZE[1])
    file = saved(ramp, "PNG")
    for method in "diffuse", "ordered":
        picture = shown(daemon, file, "--dither", method)
        shares = [share_lit(picture.crop((x, 0, x + 32, 64))) for x in range(0, 128, 32)]
        assert shares == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8], abs=0.03)
    assert shown(daemon, file, "--dither", "none") == boxes(SIZE, (64, 0, 128, 64))
    assert shown(daemon, file, "--threshold", "200") == boxes(SIZE, (100, 0, 128, 64))
    assert shown(daemon, file, "--threshold", "200", "--invert") == boxes(SIZE, (0, 0, 28, 64))


def test_a_smooth_black_icon_is_lit_and_its_background_is_not(daemon):
    alpha = Image.new("L", (1024, 1024))
    ImageDraw.Draw(alpha).ellipse((0, 0, 1023, 1023), fill=255)
    icon = Image.new("RGBA", (256, 256), (20, 20, 30))
    icon.putalpha(alpha.resize(icon.size, Image.BOX))

    picture = shown(daemon, saved(icon, "PNG"))
    assert share_lit(picture.crop((44, 12, 84, 52))) == 1
    assert share_lit(picture.crop((0, 0, 38, 6))) == 0
    assert share_lit(picture) == pytest.approx(3.1416 / 8, abs=0.01)


def test_a_small_icon_is_enlarged_without_a_fringe(daemon):
    icon = Image.new("LA", (16, 16))
    icon.paste((0, 85), (3, 0, 13, 16))
    icon.paste((0, 255), (4, 0, 12, 16))
    # Alpha passes a half a quarter of the way from the centre of column 3 to that of column 4.
    assert shown(daemon, saved(icon, "PNG")) == boxes(SIZE, (47, 0, 81, 64))


# Whole JPEG blocks, which survive compression; and no symmetry.
FLAG = boxes(SIZE, (0, 0, 32, 64), (32, 0, 96, 16), (112, 48, 128, 64))


@pytest.mark.parametrize("mode, options", [
    ("L", {}), ("RGB", {}), ("RGB", {"progressive": True}), ("CMYK", {}),
])
def test_jpeg(daemon, mode, options):
    assert shown(daemon, saved(FLAG.convert(mode), "JPEG", **options)) == FLAG


def test_a_photo_is_turned_upright(daemon):
    upright = FLAG.resize((256, 128), Image.NEAREST)
    # How a camera stores an upright scene under each of EXIF's orientations.
    stored = [Image.FLIP_LEFT_RIGHT, Image.ROTATE_180, Image.FLIP_TOP_BOTTOM, Image.TRANSPOSE,
              Image.ROTATE_90, Image.TRANSVERSE, Image.ROTATE_270]
    for orientation, turn in enumerate(stored, 2):
        exif = Image.Exif()
        exif[0x0112] = orientation
        file = saved(upright.transpose(turn).convert("RGB"), "JPEG", exif=exif)
        assert shown(daemon, file) == FLAG, orientation


def test_twelve_megapixels(daemon, tmp_path):
    photo = Image.new("RGB", (4000, 3000), "white")
    photo.paste((128, 128, 128), (0, 1500, 4000, 3000))
    photo.save(tmp_path / "photo.jpg")

    run(daemon, "image", tmp_path / "photo.jpg")
    picture = daemon.snapshot()
    assert picture.getbbox() == (21, 0, 106, 64)
    assert share_lit(picture.crop((21, 0, 106, 32))) == 1
    assert share_lit(picture.crop((21, 32, 106, 64))) == pytest.approx(0.5, abs=0.02)


FIRST, SECOND, THIRD = (0, 0, 16, 16), (8, 8, 24, 24), (40, 40, 48, 48)


@pytest.mark.parametrize("disposal, left_lit", [
    (1, [FIRST, SECOND]),                       # stays
    (2, [(0, 0, 16, 8), (0, 8, 8, 16)]),        # its box goes back to the background
    (3, [FIRST]),                               # its box goes back to what it covered
])
def test_a_gif_plays_on_and_disposes_of_its_frames(daemon, disposal, left_lit):
    run(daemon, "image", "-", input=gif(SIZE, (FIRST, 1), (SECOND, disposal), (THIRD, 1)))
    daemon.await_picture(boxes(SIZE, THIRD, *left_lit))


def test_a_gif_that_loops_comes_round_again(daemon):
    frames = [noise(seed) for seed in range(2)]
    first, second = (frame.convert("L") for frame in frames)
    shown(daemon, saved(first, "GIF", save_all=True, append_images=[second], loop=0, duration=70))
    for frame in frames * 2:
        daemon.await_picture(frame)


def test_a_gif_too_long_for_a_screen_is_thinned_and_says_so(daemon):
    frames = [((x % 128, 0, x % 128 + 1, 1), 2) for x in range(2000)]
    done = daemon.ctl("image", "-", input=gif(SIZE, *frames))
    assert done.returncode == 0 and b"of its 2000 frames" in done.stderr


def refusal(daemon, file):
    return run(daemon, "image", "-", input=file, status=1)


def test_a_truncated_file_changes_nothing(daemon):
    before = shown(daemon, saved(noise(2), "PNG"))
    grey = noise().convert("L")
    files = [saved(grey, form) for form in ("PNG", "JPEG", "GIF", "PPM")]
    files += [saved(grey, "JPEG", progressive=True), gif(SIZE, (FIRST, 1), (SECOND, 1))]
    for file in files:
        for length in 12, len(file) // 2, len(file) - 3:
            assert "truncated" in refusal(daemon, file[:length])
    assert daemon.snapshot() == before


def test_absurd_dimensions_are_refused(daemon):
    jpeg = saved(Image.new("L", (8, 8)), "JPEG").replace(b"\x08\0\x08\0\x08\x01",
                                                         b"\x08\xfd\xe8\xfd\xe8\x01")
    for file in [png((2**31 - 1, 2**31 - 1), 8, 0, []), png((30000, 30000), 8, 0, []), jpeg,
                 gif((65535, 65535), (FIRST, 1)), b"P5 4294967297 1 255\n"]:
        assert "too large" in refusal(daemon, file)


def test_what_is_no_picture_is_named(daemon, tmp_path):
    assert "not a PNG, JPEG" in refusal(daemon, b"<svg/>")
    assert "empty" in refusal(daemon, b"")
    assert "damaged" in refusal(daemon, saved(noise(), "PNG").replace(b"IHDR\0", b"IHDR\1"))
    for path, reason in (tmp_path / "none.png", "No such file"), (tmp_path, "directory"):
        message = run(daemon, "image", path, status=1)
        assert str(path) in message and reason in message


def test_a_stream_shows_frames_as_they_come(daemon):
    run(daemon, "clear")
    with spawn(daemon, "stream") as stream:
        for seed, mode in enumerate(["1", "L", "RGB"]):
            file = saved(noise(seed).convert(mode), "PPM")
            for part in file[:5], file[5:500], file[500:]:
                stream.stdin.write(part)
            daemon.await_picture(noise(seed))
        stream.stdin.close()
        assert stream.wait() == 0


def test_a_stream_ends_on_its_last_whole_frame(daemon):
    film = b"".join(saved(noise(seed), "PPM") for seed in range(300))
    run(daemon, "stream", input=film)
    assert daemon.snapshot() == noise(299)
    assert "frame 300" in run(daemon, "stream", input=film[:-1], status=1)
    assert daemon.snapshot() == noise(298)
    assert "-f image2pipe" in run(daemon, "stream", input=b"\0\0\0 ftypisom", status=1)


def test_a_stream_can_be_paced(daemon):
    start = time.monotonic()
    run(daemon, "stream", "--fps", "20", input=saved(noise(), "PPM") * 7)
    assert time.monotonic() - start >= 6 / 20
