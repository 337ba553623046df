# Turns a fixed-width BDF font into a `struct font` called font_<name>.

function hex(digits,    value, i) {
	for (i = 1; i <= length(digits); i++)
		value = value * 16 + index("0123456789ABCDEF", toupper(substr(digits, i, 1))) - 1
	return value
}

function want(range,    ends, code) {
	split(range, ends, "-")
	for (code = hex(ends[1]); code <= hex(ends[2]); code++)
		wanted[code] = 1
}

BEGIN {
	# Latin, Greek, Cyrillic, punctuation, the euro, units, arrows, mathematics and shapes
	count = split("20-7E A0-17F 218-21B 384-3CE 400-45F 490-491 2010-2030 2080-2089 " \
		      "20AC-20AC 2103-2126 2190-2195 2212-221E 2248-2265 25A0-25CF", ranges, " ")
	for (i = 1; i <= count; i++)
		want(ranges[i])
}

$1 == "FONTBOUNDINGBOX" { width = $2; height = $3; bottom = $5 }
$1 == "ENCODING" { character = $2 }
$1 == "BBX" { left = $4; row = height - $3 - ($5 - bottom) }
$1 == "BITMAP" { in_bitmap = 1; split("", bits); next }

$1 == "ENDCHAR" {
	in_bitmap = 0
	if (!(character in wanted))
		next
	characters[++glyphs] = character
	for (i = 0; i < height; i++)
		rows[glyphs] = rows[glyphs] sprintf("%d,", bits[i])
}

in_bitmap { bits[row++] = hex(substr($1 "00", 1, 4)) / 2 ^ left }

END {
	if (!glyphs)
		exit 1
	print "static const uint16_t characters_" name "[] = {"
	for (i = 1; i <= glyphs; i++)
		print characters[i] ","
	print "};\nstatic const uint16_t rows_" name "[] = {"
	for (i = 1; i <= glyphs; i++)
		print rows[i]
	printf "};\nconst struct font font_%s = { %d, %d, %d, characters_%s, rows_%s };\n",
	       name, width, height, glyphs, name, name
}
