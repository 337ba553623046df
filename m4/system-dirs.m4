dnl Where the files for systemd, udev, D-Bus and bash are installed.
