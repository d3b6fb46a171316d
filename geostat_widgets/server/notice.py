"""The plain page that a visitor gets in place of the one that they asked for."""

from html import escape

from tornado.web import RequestHandler

PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; font: 17px/1.6 system-ui, sans-serif; }}
body {{ max-width: 34em; margin: 18vh auto 0; padding: 0 20px; overflow-wrap: anywhere; }}
h1 {{ font-size: 1.6em; line-height: 1.25; }}
a {{ margin-right: 1.2em; color: light-dark(#0072b2, #56b4e9); }}
input, button {{ margin: 4px; padding: 6px 12px; font: inherit; }}
</style>
<h1>{title}</h1>
<p>{text}</p>
{controls}
</html>"""
FRONT_PAGE = '<a href="/">Go to the front page</a>'


def send_notice(handler: RequestHandler, title: str, text: str, controls: str = FRONT_PAGE) -> None:
    """Only the controls are HTML."""
    handler.set_header("Content-Type", "text/html; charset=UTF-8")
    handler.set_header("Cache-Control", "no-store")
    handler.finish(PAGE.format(title=escape(title), text=escape(text), controls=controls))
