/** Colours, type and controls. Each tone is a class that sets `--tone` and `--tint`. */
export const baseStyles = /* css */ `
:root {
  color-scheme: light dark;
  --page: light-dark(#f6f7f9, #0f1218);
  --surface: light-dark(#ffffff, #171b23);
  --sunken: light-dark(#f2f4f7, #20252f);
  --line: light-dark(#e1e5eb, #2b323f);
  --wire: light-dark(#98a2b3, #66718a);
  --ink: light-dark(#171c26, #e7eaf0);
  --muted: light-dark(#5d6778, #9aa4b6);
  --accent: light-dark(#4f46e5, #a5a8ff);
  --accent-tint: light-dark(#eff0ff, #23264a);
  --good: light-dark(#0b7347, #5fd6a0);
  --good-tint: light-dark(#e6f6ee, #132c22);
  --bad: light-dark(#c0262f, #ff8f93);
  --bad-tint: light-dark(#fdeeee, #361a1e);
  --doubt: light-dark(#8f5400, #f2bd62);
  --doubt-tint: light-dark(#fdf3df, #32270f);
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  font: 13px / 1.45 Inter, system-ui, sans-serif;
  color: var(--ink);
  background: var(--page);
}
.good { --tone: var(--good); --tint: var(--good-tint); }
.bad { --tone: var(--bad); --tint: var(--bad-tint); }
.doubt { --tone: var(--doubt); --tint: var(--doubt-tint); }
.plain { --tone: var(--muted); --tint: var(--sunken); }

* { box-sizing: border-box; margin: 0; padding: 0; }
ul, ol { list-style: none; }
h1, h2, h3, h4, strong { font-weight: 600; }
p, h2, dd, dt, strong, code, label, s { overflow-wrap: anywhere; }
code { font: 11.5px / 1.45 var(--mono); color: var(--ink); }
time { font-variant-numeric: tabular-nums; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }

button, input { font: inherit; color: inherit; }
button {
  padding: 4px 12px;
  border: 1px solid var(--line);
  border-radius: 6px;
  background: var(--surface);
  cursor: pointer;
}
button:hover { background: var(--sunken); }
input { min-width: 0; padding: 4px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--surface); }
input::placeholder { color: var(--muted); }
input[type="checkbox"] { flex: none; margin-top: 3px; accent-color: var(--accent); }
.check { display: flex; gap: 6px; align-items: flex-start; cursor: pointer; }
summary { margin: 6px 0 4px; font-size: 12px; color: var(--muted); cursor: pointer; }

.badge {
  flex: none;
  padding: 1px 7px;
  border-radius: 9px;
  font-size: 11px;
  font-weight: 600;
  white-space: nowrap;
  color: var(--tone);
  background: var(--tint);
}
.note { font-size: 12px; color: var(--muted); }
.source { font: 10.5px / 1.7 var(--mono); color: var(--muted); }
:not(td).source { min-width: 0; overflow-wrap: anywhere; }
.empty { padding: 14px 12px; border: 1px dashed var(--line); border-radius: 8px; color: var(--muted); }
a { color: var(--accent); overflow-wrap: anywhere; }
.failure, .problem { color: var(--bad); }
.problem { margin-top: 2px; scroll-margin: 12px; font-size: 12px; }
input[aria-invalid="true"], .field input[aria-invalid="true"] { border-color: var(--bad); background: var(--bad-tint); }
.again { margin-left: 10px; }
.waiting { color: var(--muted); }
`;
