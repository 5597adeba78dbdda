"""The defaults of a build, apart from it so that loading the plugin does not load NumPy."""

BUILD_MEMORY_MB = 2000.0
