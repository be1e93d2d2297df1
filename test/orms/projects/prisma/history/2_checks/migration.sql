ALTER TABLE "billing"."Invoice" ADD CHECK ("year" BETWEEN 2020 AND 2999), ADD CHECK ("total" > 500);
DELETE FROM "_prisma_migrations" WHERE "migration_name" = '0_squashed';
