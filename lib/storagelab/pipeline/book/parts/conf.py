"""Sphinx's settings for the book."""

import logging
from typing import Any

from storagelab.core.processes import collect_garbage_seldom, skip_slow_imports

skip_slow_imports()
collect_garbage_seldom()
logging.basicConfig(force=True)  # a11y-pygments would have every package print its INFO lines

project = html_title = "storagelab"
extensions = ["myst_nb", "sphinx-mathjax-offline", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_static_path = ["static"]
html_css_files, html_js_files = ["book.css"], ["zoom.js"]
html_scaled_image_link = False  # zoom.js enlarges every picture
html_copy_source = html_show_copyright = html_use_index = False
smartquotes = False

myst_enable_extensions = ["deflist", "dollarmath", "html_image"]
mathjax3_config = {"chtml": {"displayAlign": "left", "displayIndent": "1em"}}
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints, autodoc_preserve_defaults, default_role = "none", True, "code"
add_module_names = False
napoleon_use_ivar, napoleon_use_rtype = True, False
toc_object_entries_show_parents = "hide"
# A page of docs/ that the contents do not list is still reached by its links.
suppress_warnings = ["toc.not_included", "toc.empty_glob"]


def setup(app: Any) -> None:
    """This extension only copies files at the end, but does not say that it is safe in parallel."""
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True
