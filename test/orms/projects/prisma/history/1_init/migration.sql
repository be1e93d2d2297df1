CREATE SCHEMA IF NOT EXISTS "billing";
CREATE TYPE "Role" AS ENUM ('admin', 'reader');

CREATE TABLE "users" (
    "id" TEXT PRIMARY KEY,
    "e mail" TEXT NOT NULL UNIQUE,
    "password" TEXT NOT NULL,
    "role" "Role" NOT NULL,
    "roles" "Role"[],
    "nicknames" TEXT[] DEFAULT ARRAY['a "b" // c']::TEXT[],
    "bornOn" DATE NOT NULL,
    "wakesAt" TIME NOT NULL,
    "avatar" BYTEA NOT NULL,
    "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMP(3) NOT NULL,
    "deletedAt" TIMESTAMP(3)
);
-- The schema demands a name, although the table has a default.
CREATE TABLE "Label" ("id" SERIAL PRIMARY KEY, "name" TEXT NOT NULL DEFAULT '', "search" tsvector);
CREATE TABLE "Place" (
    "id" TEXT PRIMARY KEY,
    "spot" point NOT NULL,
    "role" "Role" NOT NULL DEFAULT 'reader',
    "updatedAt" TIMESTAMP(3) NOT NULL
);
CREATE TABLE "_Following" (
    "A" TEXT NOT NULL REFERENCES "users", "B" TEXT NOT NULL REFERENCES "users", PRIMARY KEY ("A", "B")
);
CREATE TABLE "_LabelToUser" (
    "A" INTEGER NOT NULL REFERENCES "Label", "B" TEXT NOT NULL REFERENCES "users", PRIMARY KEY ("A", "B")
);
CREATE TABLE "billing"."Invoice" (
    "year" INTEGER NOT NULL,
    "number" BIGINT NOT NULL,
    "total" DECIMAL(8,2) NOT NULL,
    "data" JSONB NOT NULL,
    "userId" TEXT NOT NULL REFERENCES "users",
    PRIMARY KEY ("year", "number")
);
CREATE TABLE "billing"."Line" (
    "id" SERIAL PRIMARY KEY,
    "year" INTEGER NOT NULL,
    "number" BIGINT NOT NULL,
    FOREIGN KEY ("year", "number") REFERENCES "billing"."Invoice"
);
