import { isRecord } from "@speaksfor/core";
import { type Json, parseObject } from "./json.ts";

/** A compact JWS, decoded and not yet believed. */
export interface Jwt {
  text: string;
  header: Json;
  payload: Json;
}

// Stricter than jose, which lets padding and white space through.
const COMPACT_JWS = /^[\w-]+\.[\w-]+\.[\w-]*$/;

const PADDED_JWS = /^[\w-]+={0,2}\.[\w-]+={0,2}\.[\w-]+={0,2}$/;

export const decodeSegment = (segment: string): Json | undefined => parseObject(Buffer.from(segment, "base64url"));

/** Most tokens have the same header as the one before. */
let lastHeader: { segment: string; header: Json | undefined } | undefined;

/** AWS's load balancers pad their segments, which no standard allows. */
export function decodeJwt(text: string, mayBePadded = false): Jwt | undefined {
  if (!(mayBePadded ? PADDED_JWS : COMPACT_JWS).test(text)) return undefined;
  const dot = text.indexOf(".");
  const first = text.slice(0, dot);
  if (lastHeader?.segment !== first) lastHeader = { segment: first, header: decodeSegment(first) };
  const { header } = lastHeader;
  const payload = decodeSegment(text.slice(dot + 1, text.indexOf(".", dot + 1)));
  return header && payload && { text, header, payload };
}

/** The tokens in `speaksfor.tokens`. Each stands on its own signature, so the payload need not be verified (C1). */
export function listNestedTokens({ speaksfor }: Json): string[] {
  const tokens = isRecord(speaksfor) && speaksfor.tokens;
  return Array.isArray(tokens) ? tokens.filter((token) => typeof token === "string") : [];
}
