from support.product import python

CHOOSING = """
import sys
from concurrent.futures import ThreadPoolExecutor
from p2148.p2148_plugin.files.backends import backend_of

class Witness:
    tried = set()
    def find_spec(self, name, *_):
        self.tried.add(name)

sys.meta_path.insert(0, Witness())
wanted = [("raster", "Reader"), ("netcdf", "File"), ("tables", "read")] * 4
with ThreadPoolExecutor(12) as pool:
    list(pool.map(lambda pair: getattr(backend_of(pair[0]), pair[1]), wanted))
print([name for name in Witness.tried if name.startswith("p2148") and name not in sys.modules])
"""


def test_threads_get_whole_back_ends_and_no_import_fails():
    run = python(CHOOSING)
    assert (run.returncode, run.stdout.strip()) == (0, "[]"), run.stderr
