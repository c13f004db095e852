"""A bar chart as SVG text."""

WIDTH = 640
LEFT = 200
BAR = 20
COLOURS = {"vkongl": "#c0392b"}


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def bars(title: str, groups: dict[str, dict[str, float]]) -> str:
    """Each group is scaled to its own longest bar, since the groups differ a hundredfold."""
    parts = [text(12, 24, title, 'font-weight="bold"')]
    top = 44
    for group, values in groups.items():
        parts.append(text(12, top + 14, group, 'font-weight="bold"'))
        for name, value in values.items():
            length = (WIDTH - LEFT - 70) * value / max(values.values())
            parts += [
                text(LEFT - 8, top + 14, name, 'text-anchor="end"'),
                f'<rect x="{LEFT}" y="{top + 2}" width="{length:.0f}" height="{BAR - 4}" '
                f'fill="{COLOURS.get(name, "#95a5a6")}"/>',
                text(LEFT + length + 6, top + 14, f"{value:,.0f}"),
            ]
            top += BAR
        top += BAR // 2
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top}" '
            'font-family="sans-serif" font-size="13">\n'
            '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n")
