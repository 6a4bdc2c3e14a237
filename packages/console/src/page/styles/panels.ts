/** The "what if" form, and the policy's tables. */
export const panelStyles = /* css */ `
.what-if, .panel { padding: 12px 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--surface); }
.what-if { margin-top: 18px; }
/* The answer stays in sight of whichever field is being changed. */
.what-if > header {
  position: sticky;
  top: -18px;
  z-index: 1;
  display: grid;
  grid-template-columns: auto minmax(0, 1fr) auto;
  gap: 4px 12px;
  align-items: baseline;
  margin-top: -6px;
  padding: 6px 0;
  background: var(--surface);
}
.what-if > header > button { grid-area: 1 / 3; }
.what-if input { scroll-margin: 40dvh 0 64px; }
.comparison { display: grid; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); gap: 4px 18px; margin: 6px 3px; }
.what-if h3 { font-size: 14px; color: var(--accent); white-space: nowrap; }
output { grid-area: 1 / 2; max-height: 32dvh; overflow-y: auto; color: var(--muted); overflow-wrap: anywhere; }
.fieldsets { columns: 215px; column-gap: 24px; margin: 8px 0 0; }
fieldset { min-width: 0; padding: 0 0 12px; border: 0; break-inside: avoid; }
legend { padding-bottom: 2px; font-weight: 600; }
legend small { font-size: 11.5px; font-weight: 400; color: var(--muted); }
fieldset > .check { margin-top: 4px; font-size: 12px; }
fieldset:has(legend input:not(:checked)) > :not(legend) { opacity: 0.45; }
.field {
  display: grid;
  grid-template-columns: 76px minmax(0, 1fr);
  gap: 6px;
  align-items: center;
  margin-top: 4px;
  font-size: 12px;
  color: var(--muted);
}
.field input { padding: 3px 8px; color: var(--ink); }
.field .changed { border-color: var(--accent); background: var(--accent-tint); }

.glance {
  display: grid;
  grid-template-columns: minmax(0, 5fr) minmax(0, 4fr);
  gap: 16px;
  align-items: start;
}
.stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; }
.panel h2 { font-size: 15px; }
.panel > header { display: flex; flex-wrap: wrap; gap: 0 10px; align-items: baseline; margin-bottom: 8px; }
.panel > header p { font-size: 12px; color: var(--muted); }
.scroll { overflow-x: auto; }
.scroll + .note { margin-top: 8px; }
table { width: 100%; border-collapse: collapse; }
th, td {
  padding: 6px 10px;
  border-top: 1px solid var(--line);
  font-weight: 400;
  text-align: left;
  vertical-align: baseline;
}
tbody th { font-weight: 600; }
thead th { border: 0; font-size: 11.5px; font-weight: 500; color: var(--muted); }
.matrix td, .matrix th:not(:first-child) { text-align: center; }
.unguarded { background: var(--bad-tint); box-shadow: inset 3px 0 var(--bad); }
.unguarded .badge { color: var(--surface); background: var(--bad); }
th code, td code { overflow-wrap: break-word; }

@media (width < 1000px) {
  .glance { grid-template-columns: minmax(0, 1fr); }
}
@media (width < 900px) {
  .what-if > header { top: 0; }
}
@media (width < 600px) {
  output { grid-area: 2 / 1 / 3 / 4; }
  th, td { padding: 6px 5px; }
}
`;
