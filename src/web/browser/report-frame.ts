// Shows a report inside the dashboard, whose policy forbids inline styles but lets a script set them.
import { html, type TemplateResult } from 'lit-html';

const STYLE_ELEMENT = /<style>([^<]*)<\/style>/;

function dress(frame: HTMLIFrameElement, report: string): void {
  const view = frame.contentWindow as (Window & typeof globalThis) | null;
  if (!view) return;
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(
    `${STYLE_ELEMENT.exec(report)?.[1]} body { background: #fff } body main { margin: 0 auto; border: 0; box-shadow: none }`,
  );
  view.document.adoptedStyleSheets = [sheet];
  for (const element of view.document.querySelectorAll<HTMLElement>('[data-style]')) {
    element.style.cssText = element.dataset.style ?? '';
  }
  const fit = (): void => {
    frame.style.height = `${view.document.documentElement.offsetHeight + 2}px`;
  };
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(frame);
}

export function reportFrame(report: string): TemplateResult {
  // A report escapes the quotes in users' text, so these are all attributes.
  const bare = report.replace(STYLE_ELEMENT, '').replaceAll(' style="', ' data-style="');
  const onLoad = (event: Event): void => dress(event.target as HTMLIFrameElement, report);
  return html`<iframe title="Report" sandbox="allow-same-origin" .srcdoc=${bare} @load=${onLoad}></iframe>`;
}

export function saveReport(report: string): void {
  const href = URL.createObjectURL(new Blob([report], { type: 'text/html' }));
  Object.assign(document.createElement('a'), { href, download: 'backtest.html' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
