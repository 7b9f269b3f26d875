"""Draws the glyphs that label pictures into assets/. Needs Pillow: python3 scripts/font-atlas.py DejaVuSans.ttf"""
import json
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

SIZE, WIDTH, HEIGHT, MARGIN, BASELINE, COLUMNS = 28, 36, 36, 2, 27, 24
RANGES = [(0x20, 0x7E), (0xA1, 0x17F), (0x391, 0x3C9), (0x410, 0x44F), (0x2026, 0x2026), (0x2212, 0x2212)]

font = ImageFont.truetype(sys.argv[1], SIZE)
characters = "".join(chr(code) for first, last in RANGES for code in range(first, last + 1))
atlas = Image.new("L", (WIDTH * COLUMNS, HEIGHT * -(-len(characters) // COLUMNS)))
for i, character in enumerate(characters):
    glyph = Image.new("L", (WIDTH, HEIGHT))
    ImageDraw.Draw(glyph).text((MARGIN, BASELINE), character, 255, font, anchor="ls")
    atlas.paste(glyph, (i % COLUMNS * WIDTH, i // COLUMNS * HEIGHT))

assets = Path(__file__).parent.parent / "assets"
atlas.save(assets / "font.png", optimize=True)
metrics = dict(size=SIZE, width=WIDTH, height=HEIGHT, margin=MARGIN, baseline=BASELINE, characters=characters)
metrics["advances"] = [round(font.getlength(character), 1) for character in characters]
(assets / "font.json").write_text(json.dumps(metrics, ensure_ascii=False) + "\n", encoding="utf-8")
