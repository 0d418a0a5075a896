"""The options that say how to read a network, and what to ask about it."""

from typing import Annotated

import typer

Index = Annotated[int | None, typer.Option(metavar="K", help="Only this graph of a matrix file, from 0.")]
Source = Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the target.")]
Target = Annotated[str | None, typer.Option(metavar="V", help="Separate this vertex from the source.")]
Columns = Annotated[
    str | None, typer.Option(metavar="U,V,LABEL", help="Header names or positions from 1; a fourth is the cost.")
]
LabelAttr = Annotated[str | None, typer.Option(metavar="NAME", help="The edge attribute with the label.")]
Unlabelled = Annotated[str | None, typer.Option(metavar="own|safe", help="A link with no label fails alone, or never.")]
Split = Annotated[str | None, typer.Option(metavar="SEP", help='What parts several labels in a cell; "" for nothing.')]
Largest = Annotated[bool, typer.Option("--largest-component", help="Leave out the others.")]
Sites = Annotated[
    list[str] | None, typer.Option("--site", metavar="V", help="A vertex that matters; repeat it. Default: all.")
]
Protect = Annotated[list[str] | None, typer.Option(metavar="L", help="A label that cannot be chosen; repeat it.")]
Failed = Annotated[list[str] | None, typer.Option(metavar="L", help="A label that has failed already; repeat it.")]
MinLost = Annotated[int, typer.Option(metavar="N", help="A cut loses at least this many sites.")]
