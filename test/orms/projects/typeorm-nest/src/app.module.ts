import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { NotesModule } from './notes.module';

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      useFactory: () => ({
        type: process.env.DRIVER as 'postgres',
        [process.env.DRIVER === 'better-sqlite3' ? 'database' : 'url']: process.env.DATABASE_URL,
        autoLoadEntities: true,
        migrations: ['dist/migrations/*.js'],
        dropSchema: true,
        migrationsRun: true,
        synchronize: true,
      }),
    }),
    NotesModule,
  ],
})
export class AppModule {}
