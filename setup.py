"""The root is the package `p2148`. Everything else about the build is in pyproject.toml."""

from setuptools import find_packages, setup

found = find_packages(include=["p2148_plugin*", "processing_provider*"])
setup(packages=["p2148", *(f"p2148.{name}" for name in found)])
