# Makes the library importable in the version that these rules belong to.

import os
import shutil
import sys
import tempfile
from pathlib import Path


def exported_tree(source):
    """The files of a workflow that Snakemake reads from git, one file at a time."""
    import git

    hosted = getattr(source, "hosted_repo", None)
    commit = (hosted.repo if hosted else git.Repo(source.repo_path)).commit(source.ref)
    tree = Path(".snakemake/coexscale", commit.hexsha).absolute()
    if not tree.is_dir():
        tree.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=tree.parent))
        for entry in commit.tree.traverse():
            if entry.type == "blob":
                (scratch / entry.path).parent.mkdir(parents=True, exist_ok=True)
                (scratch / entry.path).write_bytes(entry.data_stream.read())
        try:
            scratch.rename(tree)
        except OSError:  # another process was quicker
            shutil.rmtree(scratch)
    return tree


def find_scripts(rules_folder):
    """The local folder of the scripts, which have the library beside them."""
    if hasattr(rules_folder, "ref"):
        return (exported_tree(rules_folder) / rules_folder.path).parent / "scripts"
    return Path(str(rules_folder)).absolute().parent / "scripts"


SCRIPTS = find_scripts(workflow.current_basedir)
# In an installed package the library is importable as it is.
if (SCRIPTS / "coexscale").is_dir():
    sys.path.insert(0, str(SCRIPTS))
    inherited = filter(None, [os.environ.get("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([str(SCRIPTS), *inherited]))
