import { type Html, type HtmlValue, html } from '../html';
import { REPORT_STYLE } from './style';

export type Colour = 'green' | 'amber' | 'blue' | 'orange' | 'grey';

/** One file with no script and nothing to fetch, so that it survives being mailed and printed. */
export function reportPage({ title, subtitle, body }: { title: string; subtitle: string; body: HtmlValue }): string {
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · Battery Commons</title>
<style>${REPORT_STYLE}</style>
</head>
<body><main>
<header><p class="brand">Battery Commons</p><h1>${title}</h1><p class="note">${subtitle}</p></header>
${body}
</main></body>
</html>
`);
}

export function section(title: string, ...content: HtmlValue[]): Html {
  return html`<section><h2>${title}</h2>${content}</section>\n`;
}

export function paragraph(text: string): Html {
  return html`<p>${text}</p>`;
}

export function note(text: string): Html {
  return html`<p class="note">${text}</p>`;
}

export function bulletList(items: string[]): Html {
  return html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

/** The two to four numbers that a reader in a hurry should take away. */
export function keyFigures(figures: { value: string; label: string }[]): Html {
  return html`<dl class="figures">${figures.map(({ value, label }) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;
}
