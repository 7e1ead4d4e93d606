"""Sphinx's settings for the site that `scripts/docs` builds.

The source folder is the root of the repository, so a relative link means the same here as on GitHub.
"""

import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "campaign"
release = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# These are ours, in this folder.
extensions += ["api_reference", "like_github", "navigation"]

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "campaign/data/README.md", "docs/**"]
# Naming these keeps Sphinx from walking through them.
exclude_patterns = [".*", "build"]

# Headings of all six levels can be linked to.
myst_heading_anchors = 6
# A link must name a file or a heading. Sphinx would also accept a function's name, unlike GitHub.
myst_ref_domains = ["std"]
myst_enable_extensions = ["html_image", "strikethrough"]
# Otherwise the two hyphens of a flag would become a dash.
smartquotes = False
highlight_language = "none"

# Docstrings put code between single backticks, as Markdown does.
default_role = "literal"
# The docstrings give the types in words, which read better than the annotations.
autodoc_typehints = "none"
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "groupwise"
napoleon_google_docstring = False
# These two keep an entry that describes several names, such as "wins, ties, losses : int", in one piece.
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
# A type that is one of our classes becomes a link.
napoleon_preprocess_types = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False
html_use_index = False
html_domain_indices = False
# A browser cannot fetch the excerpts for search results from disk.
html_show_search_summary = False
