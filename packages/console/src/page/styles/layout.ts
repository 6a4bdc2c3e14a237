/** The bar, the list and the open decision's place. */
export const layoutStyles = /* css */ `
body { display: flex; flex-direction: column; height: 100dvh; }
main { flex: 1; min-height: 0; }

.bar {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  gap: 4px 28px;
  align-items: center;
  min-height: 48px;
  padding: 8px 18px;
  border-bottom: 1px solid var(--line);
  background: var(--surface);
}
.bar h1 { font-size: 15px; letter-spacing: -0.01em; white-space: nowrap; }
.bar h1 span { font-weight: 400; color: var(--muted); }
.bar nav:not([hidden]) { display: flex; flex-wrap: wrap; gap: 4px; }
.bar a { padding: 5px 11px; border-radius: 6px; font-weight: 500; color: var(--muted); text-decoration: none; }
.bar a:hover { background: var(--sunken); }
.bar a[aria-current] { color: var(--accent); background: var(--accent-tint); }
#status { margin-left: auto; font-size: 12px; color: var(--tone); }
#status:not(:empty)::before {
  content: "";
  display: inline-block;
  width: 7px;
  height: 7px;
  margin: 0 6px 1px 0;
  border-radius: 50%;
  background: currentcolor;
}

#decisions:not([hidden]) { display: grid; grid-template: minmax(0, 1fr) / 244px minmax(0, 1fr); height: 100%; }
aside { display: flex; flex-direction: column; border-right: 1px solid var(--line); background: var(--surface); }
.filters { display: flex; gap: 10px; align-items: center; padding: 10px 12px; border-bottom: 1px solid var(--line); }
.filters > input { flex: 1; }
.filters label { flex: none; color: var(--muted); }
#rows { overflow-y: auto; }
#no-rows, #status-note { margin: 12px; }

.row:not([hidden]) { display: grid; }
.row {
  grid-template-columns: 18px minmax(0, 1fr) auto;
  column-gap: 9px;
  align-items: center;
  width: 100%;
  padding: 8px 12px;
  border-width: 0 0 1px;
  border-radius: 0;
  text-align: left;
  outline-offset: -2px;
}
.row[aria-current="true"] { background: var(--accent-tint); box-shadow: inset 3px 0 var(--accent); }
.row .mark {
  grid-row: span 2;
  height: 18px;
  border-radius: 50%;
  font-size: 10px;
  font-weight: 700;
  line-height: 18px;
  text-align: center;
  color: var(--tone);
  background: var(--tint);
}
.via { grid-column: 2 / 4; font-size: 11.5px; }
.what, .who, .via { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; color: var(--muted); }
.what { grid-area: 1 / 2 / 2 / 4; }
.row.bad .what { margin-right: 26px; }
.what strong { font-weight: 500; color: var(--ink); }
.status { grid-area: 1 / 3; font-size: 11px; font-weight: 600; text-align: right; color: var(--tone); }
.who, .row time { font-size: 11.5px; color: var(--muted); }

#detail { container-type: inline-size; padding: 18px 20px; overflow-y: auto; overflow-anchor: none; }
/* It keeps its room, so that the form under it stays still. */
.outdated { position: relative; border-radius: 10px; background: var(--sunken); }
.outdated > * { visibility: hidden; }
.outdated::before { content: "No answer to your changes yet."; position: absolute; inset: auto 16px 14px; color: var(--muted); }
#sign-in:not([hidden]) { display: grid; gap: 10px; max-width: 440px; margin: 14vh auto 0; padding: 24px; }
#sign-in-reason { color: var(--bad); }
/* It is no password field, since a browser would offer to save what that held. */
#tokens { -webkit-text-security: disc; }
#sign-in input, #sign-in button { padding: 8px; }
#sign-in button { border: 0; font-weight: 600; color: var(--surface); background: var(--accent); }

@media (width < 900px) {
  body { height: auto; overflow-anchor: none; }
  #decisions:not([hidden]) { grid-template: auto auto / minmax(0, 1fr); }
  aside { max-height: 220px; border-right: 0; border-bottom: 1px solid var(--line); }
  #detail { padding: 12px; overflow-y: visible; }
}
@media (width < 600px) {
  .bar { padding: 8px 12px; }
  .bar nav { flex: 1 1 100%; order: 1; }
  #sign-in:not([hidden]) { margin: 24px 12px; }
}
`;
