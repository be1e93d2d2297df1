import { Controller, Get, Injectable, Module, Post } from '@nestjs/common';
import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm';
import { DataSource, InsertEvent, Repository } from 'typeorm';
import { Note } from './note.entity';

@Controller('notes')
class NotesController {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  @Get()
  async list() {
    return (await this.notes.find({ order: { id: 'ASC' } })).map(({ text }) => text);
  }

  @Post()
  add() {
    return this.notes.save({ text: 'posted' });
  }
}

@Injectable()
class Shouting {
  constructor(source: DataSource) {
    source.subscribers.push(this);
  }

  beforeInsert({ entity }: InsertEvent<Note>) {
    entity.text = entity.text.toUpperCase();
  }
}

@Module({
  imports: [TypeOrmModule.forFeature([Note])],
  controllers: [NotesController],
  providers: [Shouting],
})
export class NotesModule {}
