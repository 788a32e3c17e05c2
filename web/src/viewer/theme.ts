/** Light or dark, which follows the system until it is chosen. */

import { button, named } from "./dom";

export function toggleTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

export const themeButton = (): HTMLElement =>
  named(button("◐", toggleTheme), "theme", "Light or dark (t)");
