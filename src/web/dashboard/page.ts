import { html } from '../html';

const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 32 32'%3E%3Crect width='32' height='32' rx='8' fill='%2317795e'/%3E%3Cpath d='M7 15l9-8 9 8v10H7z' fill='%23fff'/%3E%3Cpath d='M17 12l-5 7h4l-1 5 5-7h-4z' fill='%2317795e'/%3E%3C/svg%3E";

/** `folder` leads from the page's address to its files. It is relative, so that any prefix or proxy will do. */
export function dashboardPage(folder: string): string {
  return String(html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Battery Commons</title>
<link rel="icon" href="${ICON}">
<link rel="stylesheet" href="${folder}internal/main.css">
<script defer src="${folder}internal/main.js"></script>
</head>
<body><noscript>The dashboard needs JavaScript.</noscript></body>
</html>`);
}
