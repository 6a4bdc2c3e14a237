// A self-signed X.509 certificate for 127.0.0.1, written out by hand so that the tests need no openssl.
import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

function der(tag, ...parts) {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}
const sequence = (...parts) => der(0x30, ...parts);
const hex = (text) => Buffer.from(text, "hex");

export function selfSigned(commonName) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const ecdsaWithSha256 = sequence(hex("06082a8648ce3d040302"));
  const name = sequence(der(0x31, sequence(hex("0603550403"), der(0x0c, Buffer.from(commonName)))));
  const validity = sequence(der(0x17, Buffer.from("200101000000Z")), der(0x18, Buffer.from("99991231235959Z")));
  const altName = sequence(hex("0603551d11"), der(0x04, sequence(der(0x87, hex("7f000001")))));
  const versionAndSerial = hex("a003020102020101");
  const spki = publicKey.export({ type: "spki", format: "der" });
  const body = sequence(versionAndSerial, ecdsaWithSha256, name, validity, name, spki, der(0xa3, sequence(altName)));
  const raw = sequence(body, ecdsaWithSha256, der(0x03, hex("00"), sign("sha256", body, privateKey)));
  return { raw, cert: new X509Certificate(raw).toString(), key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}
