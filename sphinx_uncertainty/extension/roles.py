"""The roles that print a quantity in running text."""

from __future__ import annotations

from docutils import nodes
from sphinx.util.docutils import SphinxRole

from sphinx_uncertainty.extension import placeholders
from sphinx_uncertainty.extension.store import Mention, Store
from sphinx_uncertainty.language.declarations import Declaration, Kind

MENTIONS = ("result", "value", "uncertainty", "relative")


class QuantityRole(SphinxRole):
    def __init__(self, role: str) -> None:
        super().__init__()
        self.role = role

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        env = self.env
        page, serial = Store.of(env).page(env.docname), env.new_serialno("unc")
        file, line = self.get_source_info()
        place = (env.ref_context.get(placeholders.CURRENT_EXAMPLE), str(file), line or 0)
        if self.role in MENTIONS:
            page.mentions.append(Mention(self.role, self.text, serial, *place))
        else:
            page.declarations.append(
                Declaration(Kind.QTY, env.docname, serial, self.text, (), (), *place)
            )
        node = nodes.inline(self.rawtext, self.text, classes=[f"unc-{self.role}"])
        placeholders.mark(node, self.role, env.docname, serial)
        return [node], []


ROLES = {role: QuantityRole(role) for role in (*MENTIONS, Kind.QTY.value)}
