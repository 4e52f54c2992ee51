#!/bin/sh
# copy.sh FOLDER FILE...: copies files, with a progress bar above whatever else is on the panel.
set -eu
folder=$1
shift

trap 'oledctl clear copy' EXIT
copied=0
for file; do
	oledctl progress --screen copy --priority 70 $((100 * copied / $#)) Copying
	cp -- "$file" "$folder"
	copied=$((copied + 1))
done
oledctl notify "Copied $copied files"
