"""The arguments of `imeengine-train`. Nothing here imports a training library, so that --help is quick."""
