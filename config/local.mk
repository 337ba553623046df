dist_pkgdata_DATA = config/config.schema.json
