# For check-layers. Its input is lines of three kinds:
#   layer FOLDER BELOW...    include FILE HEADER    symbol OBJECT NAME TYPE

function folder_of(path) {
	return sub(/\/[^\/]*$/, "", path) ? path : ""
}

function layer_of(path) {
	while (path != "" && !(path in layers))
		path = folder_of(path)
	return path
}

function complain(file, text) {
	print file ": error: " text
	failed = 1
}

function check(file, target, what,    from, to) {
	from = layer_of(file)
	to = layer_of(target)
	if (from == "")
		complain(file, "its folder has no row in scripts/check-layers")
	else if (!((from, to) in may_use))
		complain(file, from " may not use " (to == "" ? target : to) " (" what ")")
}

$1 == "layer" {
	layers[$2]
	may_use[$2, $2]
	for (i = 3; i <= NF; i++)
		for (lower in layers)
			if (($i, lower) in may_use)
				may_use[$2, lower]
}

$1 == "include" {
	header = $3 ~ /^(lib|host|daemon|tools|tests)\// ? $3 : "lib/" $3
	if ($3 ~ /\.\.\// || $3 !~ /\//)
		complain($2, "give " $3 " by its path from the top folder, or from lib")
	else if (header ~ /\/internal\.h$/ && folder_of(header) != folder_of($2))
		complain($2, $3 " is for its own folder only")
	else
		check($2, header, $3)
}

$1 == "symbol" && $4 == "U" {
	uses[$2, $3]
}

$1 == "symbol" && $4 != "U" {
	defined_in[$3] = $2
}

END {
	for (use in uses) {
		split(use, parts, SUBSEP)
		if (parts[2] in defined_in)
			check(parts[1], defined_in[parts[2]], parts[2])
	}
	exit failed
}
