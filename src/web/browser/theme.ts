const STORAGE_KEY = 'battery-commons-theme';
const systemPrefersDark = matchMedia('(prefers-color-scheme: dark)');

function storedChoice(): string | null {
  try {
    return localStorage.getItem(STORAGE_KEY);
  } catch {
    return null;
  }
}

let choice = storedChoice();

export function isDark(): boolean {
  return choice ? choice === 'dark' : systemPrefersDark.matches;
}

/** Switching back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const wantsDark = !isDark();
  choice = wantsDark === systemPrefersDark.matches ? '' : wantsDark ? 'dark' : 'light';
  try {
    localStorage.setItem(STORAGE_KEY, choice);
  } catch {
    // Without storage the choice lasts until the page is closed.
  }
}

export function onSystemThemeChange(listener: () => void): void {
  systemPrefersDark.addEventListener('change', listener);
}
