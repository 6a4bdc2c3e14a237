/** The headline, the five stages and the graph. */
export const pipelineStyles = /* css */ `
.headline {
  display: flex;
  flex-wrap: wrap;
  gap: 8px 16px;
  align-items: center;
  margin-bottom: 16px;
  padding: 14px 16px;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--surface);
}
.imagined .headline { border: 1px dashed var(--accent); background: var(--accent-tint); }
.headline > div { flex: 1 1 300px; }
.headline h2 { font-size: 18px; line-height: 1.3; letter-spacing: -0.015em; }
.headline h2 span { font-weight: 400; color: var(--muted); }
.decision-label {
  padding: 7px 14px;
  border-radius: 8px;
  font-size: 15px;
  font-weight: 600;
  color: var(--surface);
  background: var(--tone);
}
.summary { color: var(--muted); }
.answer { display: inline-block; }
.agent { margin-top: 4px; }
.links { display: flex; flex-wrap: wrap; gap: 0 16px; margin-top: 4px; font-size: 12px; }
.summary > code:first-child { margin-right: 4px; padding: 1px 6px; border-radius: 5px; background: var(--sunken); }
.headline > .facts {
  flex: 0 1 auto;
  max-width: 340px;
  font-size: 12px;
  line-height: 1.7;
  text-align: right;
  color: var(--muted);
}

.pipeline {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(210px, 1fr));
  gap: 18px 12px;
  counter-reset: stage;
}
.stage { min-width: 0; counter-increment: stage; }
.stage > header { margin-bottom: 10px; }
.stage > header p { margin-left: 26px; font-size: 11.5px; color: var(--muted); }
.stage h3 { display: flex; gap: 7px; align-items: center; font-size: 13px; }
.stage h3::before {
  content: counter(stage);
  flex: none;
  width: 19px;
  border-radius: 50%;
  font-size: 11px;
  line-height: 19px;
  text-align: center;
  color: var(--surface);
  background: var(--accent);
}
.stage:not(:last-child) h3::after {
  content: "";
  flex: 1;
  height: 7px;
  margin-right: -5px;
  background: var(--wire);
  clip-path: polygon(0 3px, calc(100% - 6px) 3px, calc(100% - 6px) 0, 100% 50%, calc(100% - 6px) 100%, calc(100% - 6px) 4px, 0 4px);
}
.stage h4 { display: flex; justify-content: space-between; margin: 12px 0 6px; }
.stage header + h4 { margin-top: 0; }

.cards { display: grid; grid-template-columns: minmax(0, 1fr); gap: 8px; }
.card {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 3px;
  padding: 8px 10px;
  border: 1px solid var(--line);
  border-radius: 8px;
  background: var(--surface);
}
.card:not(.plain) {
  border-color: color-mix(in srgb, var(--tone) 45%, var(--surface));
  box-shadow: 0 0 0 3px var(--tint);
}
.card:not(.plain) > .card-head strong { color: var(--tone); }
.card-head { display: flex; flex-wrap: wrap; gap: 2px 6px; align-items: baseline; justify-content: space-between; }
.reason { font-size: 12px; color: var(--tone); }

.claim {
  --tone: var(--good);
  display: grid;
  grid-template-columns: 16px minmax(0, 1fr);
  padding: 2px 0;
  font-size: 12.5px;
}
.claim .mark { font-size: 11px; font-weight: 700; color: var(--tone); }
.claim .name { color: var(--muted); }
.claim .value { font-weight: 500; }
.card-head .note { font-weight: 400; }
.pruned { --tone: var(--bad); margin: 2px -5px; padding: 4px 5px; border-radius: 6px; background: var(--bad-tint); }
.pruned s { text-decoration-color: var(--bad); }

.condition {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 3px;
  margin: 3px -3px -1px;
  padding: 6px 8px;
  border-radius: 6px;
  background: var(--sunken);
}
.condition .badge.plain { color: var(--ink); background: var(--surface); }
.condition dl { margin-top: 2px; padding-top: 5px; border-top: 1px solid var(--line); font: 11px / 1.7 var(--mono); }
.condition dl div { display: flex; flex-wrap: wrap; column-gap: 8px; justify-content: space-between; }
.condition dd .badge { font-family: Inter, system-ui, sans-serif; }
.condition dt { color: var(--muted); }
.condition dd { margin-left: auto; font-weight: 700; }

.graph { display: block; width: 100%; max-width: 210px; overflow: visible; }
.graph rect { fill: var(--surface); stroke: var(--line); }
.graph text { font-size: 12px; fill: var(--tone); }
.graph .name { font-size: 13px; font-weight: 600; fill: var(--ink); }
.root rect { fill: var(--accent-tint); stroke: var(--accent); }
.root .name { fill: var(--accent); }
.node.broken rect { stroke: var(--bad); }
.edge { --tone: var(--wire); }
.edge.broken { --tone: var(--bad); }
.edge .line { fill: none; stroke: var(--tone); stroke-width: 1.4; }
.edge.broken .line { stroke-dasharray: 3 3; }
.edge .head { fill: var(--tone); }
.edge text { font: 10px var(--mono); fill: var(--muted); }
.edge .flag { font: 600 10.5px Inter, system-ui, sans-serif; fill: var(--bad); }

@container (width >= 940px) {
  .pipeline { grid-template-columns: 17fr 24fr 18fr 20fr 21fr; }
}
@container (width < 800px) {
  .headline > .facts { display: flex; flex: 1 1 100%; flex-wrap: wrap; gap: 0 12px; max-width: none; text-align: left; }
}
`;
