import { html, type TemplateResult } from 'lit-html';

/** Strokes on a grid of 24 by 24. */
export const ICON_PATHS = {
  sun: 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4',
  moon: 'M19.5 14.5A8 8 0 0 1 9.5 4.5a8 8 0 1 0 10 10z',
  home: 'M3.5 11.5 12 4l8.5 7.5M6 9.5V20h12V9.5M10 20v-5.5h4V20',
  grid: 'M7 21l4-18h2l4 18M6 7h12M4 12h16M9 12l7 5.5M15 12l-7 5.5',
  neighbours: 'M2 20v-8l5-4.5 5 4.5v8zM12 20h10V9.5L16.5 4.5 12 8.5M7 20v-4M17 20v-5',
  battery: 'M5 7h12a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V9a2 2 0 0 1 2-2zM21.5 10.5v3M7 10.5v3M10.5 10.5v3',
  warning: 'M12 4 2.5 20h19zM12 10v4.5M12 17.3v.2',
  logo: 'M4 11l8-7.5 8 7.5v9.5H4zM13 9.5l-3 4.5h4l-3 4',
};

export function icon(name: keyof typeof ICON_PATHS): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${ICON_PATHS[name]} /></svg>`;
}
