/** The views that put a question, their lists of rules, and the way through relations. */
export const answerStyles = /* css */ `
.asking { height: 100%; padding: 20px max(12px, 50% - 440px); overflow-y: auto; }
#policy { padding-inline: max(12px, 50% - 680px); }
.asking > form { display: flex; flex-wrap: wrap; gap: 8px 12px; align-items: flex-start; margin-bottom: 16px; }
.asking > form > div { flex: 1 1 150px; max-width: 340px; }
.asking label { display: grid; gap: 2px; font-size: 12px; color: var(--muted); }
.asking input { height: 32px; font-size: 13px; color: var(--ink); }
.asking > form > button { height: 32px; margin-top: 19px; border: 0; font-weight: 600; color: var(--surface); background: var(--accent); }
.asking > div:focus-visible { outline: 0; }

.notice { padding: 10px 14px; border-radius: 10px; background: var(--tint); }
.notice h3 { font-size: 14px; color: var(--tone); }
.notice ul { padding-left: 18px; list-style: disc; overflow-wrap: anywhere; }
.rule { display: flex; flex-wrap: wrap; gap: 2px 12px; padding: 6px 0; border-top: 1px solid var(--line); }
.rule > :first-child { flex: 0 1 200px; min-width: 0; overflow-wrap: anywhere; }
.rule > :last-child { flex: 1 1 260px; min-width: 0; }
.operation { padding: 8px 0; border-top: 1px solid var(--line); }
.operation h3 { font-size: 13px; }
.operation .rule { padding: 3px 0; border: 0; }

.trail { margin-bottom: 18px; }
.trail figcaption { margin-bottom: 6px; font-weight: 600; }
.trail ol { display: flex; flex-wrap: wrap; gap: 10px 0; }
.trail li { display: flex; align-items: center; min-width: 0; }
.stop { display: grid; padding: 6px 12px; border: 1px solid var(--tone); border-radius: 8px; background: var(--tint); }
.stop span { font-size: 12px; color: var(--tone); overflow-wrap: anywhere; }
.arrow { position: relative; padding: 0 16px 20px 10px; font: 10.5px / 1.5 var(--mono); color: var(--muted); overflow-wrap: anywhere; }
.arrow::after {
  content: "";
  position: absolute;
  inset: auto 2px 14px;
  height: 7px;
  background: var(--wire);
  clip-path: polygon(0 3px, calc(100% - 6px) 3px, calc(100% - 6px) 0, 100% 50%, calc(100% - 6px) 100%, calc(100% - 6px) 4px, 0 4px);
}
@container (width < 560px) {
  .trail ol, .trail li { flex-direction: column; gap: 0; align-items: stretch; }
  .arrow { padding: 7px 0 7px 32px; }
  .arrow::after {
    inset: 2px auto 2px 16px;
    width: 7px;
    height: auto;
    clip-path: polygon(3px 0, 4px 0, 4px calc(100% - 6px), 100% calc(100% - 6px), 50% 100%, 0 calc(100% - 6px), 3px calc(100% - 6px));
  }
}
`;
