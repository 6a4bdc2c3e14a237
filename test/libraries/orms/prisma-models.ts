// A small app's schema, with the comments, maps and defaults that a reader of its text must get past.
import type { DialectName } from "./databases.ts";

export const writeModels = (dialect: DialectName) => `
/// A document. } model Trap {
model Doc {
  id      Int       @id
  title   String    @default("} // @db.Uuid @map(\\"x\\")") @map("the title") // @ignore
  amount  Decimal?
  rate    Float?
  due     DateTime? ${dialect === "sqlite" ? "" : dialect === "mysql" ? "@db.DateTime(6)" : "@db.Timestamp(6)"}
  members Member[]

  @@map("docs")
}

model Member {
  id     Int    @id
  docId  Int    @map("doc_id")
  doc    Doc    @relation(fields: [docId], references: [id], onDelete: Cascade)
  userId String
  role   Role
}

model Tag {
  id String @id
}

enum Role {
  owner  @map("OWNER")
  viewer

  @@map("role")
}
`;

const TYPES = {
  sqlite: { text: "text", folded: "text collate nocase", time: "datetime", role: "text" },
  postgres: { text: "text", folded: "text collate folded", time: "timestamp(6)", role: '"role"' },
  mysql: {
    text: "varchar(191) collate utf8mb4_nopad_bin",
    folded: "varchar(191)",
    time: "datetime(6)",
    role: "enum('OWNER', 'viewer')",
  },
};

export function listStatements(dialect: DialectName): string[] {
  const { text, folded, time, role } = TYPES[dialect];
  const types = [
    "create collation folded (provider = icu, locale = 'und-u-ks-level1', deterministic = false)",
    `create type "role" as enum ('OWNER', 'viewer')`,
  ];
  return [
    ...(dialect === "postgres" ? types : []),
    `create table docs (id integer primary key, "the title" ${text} not null, amount decimal(65, 30), rate double precision, due ${time})`,
    `create table "Member" (id integer primary key, doc_id integer not null references docs (id), "userId" ${text} not null, "role" ${role} not null)`,
    `create table "Tag" (id ${folded} primary key)`,
  ];
}
