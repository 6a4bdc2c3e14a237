import { compiled, frameOf, problemsOf, truthOf } from "./support.ts";

const UNKNOWN = undefined;

describe.each([
  ["number", "1", "2"],
  ["text", "'a'", "'b'"],
  ["text and its start", "'a'", "'ab'"],
  ["text by code point", "'\uffee'", "'😀'"],
  ["boolean", "false", "true"],
  ["timestamp", "timestamp('2024-01-01T00:00:00Z')", "timestamp('2024-01-01T00:00:00.001Z')"],
  ["duration", "duration('59s')", "duration('1m')"],
])("the order of %s", (_, low, high) => {
  test.each([
    ["<", true, false, false],
    ["<=", true, true, false],
    ["==", false, true, false],
    ["!=", true, false, true],
    [">=", false, true, true],
    [">", false, false, true],
  ])("%s", (op, ...truths) => {
    expect(
      [`${low} ${op} ${high}`, `${low} ${op} ${low}`, `${high} ${op} ${low}`].map((text) => truthOf(text)),
    ).toEqual(truths);
  });
});

test.each([
  "1e15 + 1e15 == 2e15 && 2 + 3 == 5 && 2 - 3 == -1 && 2 * 3 == 6 && 7 % 4 == 3",
  "'abc'.startsWith('ab') && !'abc'.startsWith('bc')",
  "'abc'.endsWith('bc') && !'abc'.endsWith('ab')",
  "'abc'.contains('b') && !'abc'.contains('ac')",
  "'aBCd'.lowerAscii() == 'abcd' && 'AbcD'.upperAscii() == 'ABCD'",
  "size('') == 0 && size('\uffffa') == 2 && size([1, 2]) == 2 && ['a'].size() == 1",
  "duration('1h') + duration('1m') - duration('1s') == duration('3659s')",
  "duration('1h') + now == now + duration('60m') && now - duration('1h') < now",
  "-duration('1s') == duration('-1s') && duration('+1s') == duration('1s') && duration('-1s') < duration('0')",
  "duration('1.25s') == duration('1250ms') && duration('.25s') == duration('250000us')",
  "duration('1.s') == duration('1000000000ns') && duration('-0') == duration('0s')",
  "duration('30.5h').getHours() == 30 && duration('2h').getMinutes() == 120 && duration('2m').getSeconds() == 120",
  "timestamp(now) == now && duration(now - now) == duration('0')",
  "timestamp('2024-01-01t01:00:00z') == timestamp('2024-01-02T00:30:00+23:30')",
  "timestamp('2024-01-01T00:00:00.5Z') - timestamp('2024-01-01T00:00:00Z') == duration('500ms')",
  "timestamp('0001-01-01T00:00:00Z') < timestamp('9999-12-31T23:59:59.999Z')",
  "duration('9223372036854ms') > duration('0')",
  "inCidr('10.1.2.255', '10.1.2.254/31') && !inCidr('10.1.2.253', '10.1.2.254/31')",
])("%s", (text) => expect(truthOf(text)).toBe(true));

test.each([
  "1e308 * 10 > 0",
  "1e308 + 1e308 > 0",
  "5 % 0 == 0",
  "5 % 2.5 == 0",
  "timestamp('9999-12-31T23:59:59.999Z') + duration('1ms') > now",
  "timestamp('0001-01-01T00:00:00Z') - duration('1ms') < now",
  "duration('9223372036854ms') + duration('1ms') > duration('0')",
  "5 < object.amount",
  "now != object.due",
])("%s is unknown", (text) => expect(truthOf(text)).toBe(UNKNOWN));

test.each([
  ["getFullYear()", 2024],
  ["getMonth()", 2],
  ["getDate()", 5],
  ["getDayOfMonth()", 4],
  ["getDayOfWeek()", 2],
  ["getDayOfYear()", 64],
  ["getHours()", 6],
  ["getMinutes()", 7],
  ["getSeconds()", 8],
  ["getMilliseconds()", 9],
  ["getHours('UTC')", 6],
  ["getHours('Etc/UTC')", 6],
  ["getHours('-02:00')", 4],
  ["getHours('America/New_York')", 1],
  ["getMinutes('+05:30')", 37],
  ["getMinutes('Asia/Kathmandu')", 52],
])("%s of a timestamp is %i", (part, value) => {
  expect(truthOf(`object.due.${part} == ${value}`, { object: { due: "2024-03-05T06:07:08.009Z" } })).toBe(true);
});

test("a zone's offset is that of the moment, to the second", () => {
  const summer = compiled("object.due.getHours('Europe/Paris') == 3");
  const times = ["2024-03-31T00:59:59.999Z", "2024-03-31T01:00:00Z", "2024-03-30T01:00:00Z"];
  expect(times.map((due) => summer.test(frameOf({ object: { due } })))).toEqual([false, true, false]);
  // Paris was 9 minutes and 21 seconds ahead of UTC.
  expect(truthOf("timestamp('1900-01-01T12:00:10Z').getSeconds('Europe/Paris') == 31")).toBe(true);
});

test.each(["", "-", "1", "s", "1s ", " 1s", "1s-", "1-s", "1s-1s", "1.5ms", "1ns", "9223372036855ms"])(
  "%j is no duration",
  (text) => expect(problemsOf(`duration('${text}') > duration('0')`)).toEqual([expect.stringContaining("1h30m")]),
);

test.each([
  " 2024-01-01T00:00:00Z",
  "2024-01-01T00:00:00Z ",
  "2024-01-01T00:00:00+24:00",
  "2024-01-01T00:00:00+01:60",
  "0000-12-31T23:59:59.999Z",
])("%j is no timestamp", (text) => {
  expect(problemsOf(`timestamp('${text}') < now`)).toEqual([expect.stringContaining("2030-01-31T09:00:00Z")]);
});

test.each([" +01:00", "+01:00:"])("%j is no zone", (zone) => {
  expect(problemsOf(`now.getHours('${zone}') > 9`)).toEqual([expect.stringContaining("time zone")]);
});
