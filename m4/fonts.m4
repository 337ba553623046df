dnl The fonts that are compiled into the drivers of the drawn panels.
