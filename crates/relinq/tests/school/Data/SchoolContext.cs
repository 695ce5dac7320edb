// A model in the style of an EF Core project.
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using School.Entities;

#nullable enable

namespace School.Data;

public partial class SchoolContext : DbContext, ISchoolContext
{
    private readonly ILogger<SchoolContext>? _logger;

    public SchoolContext(DbContextOptions<SchoolContext> options, ILogger<SchoolContext>? logger = null)
        : base(options)
    {
        _logger = logger ?? throw new ArgumentNullException(nameof(logger));
    }

    #region Sets
    public virtual DbSet<Student> Students { get; set; } = null!;
    public DbSet<Course> Courses => Set<Course>();
    public DbSet<Person> Staff { get; set; } = default!;
    public DbSet<Enrollment> Archive => Set<Enrollment>();
    #endregion

    public IQueryable<Student> ActiveStudents => Students.Where(s => !s.IsDeleted);

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Course>(entity =>
        {
            entity.ToTable("Course", t => t.HasCheckConstraint("CK", @"[Title] <> '}'"));
            entity.HasMany(c => c.Enrollments).WithOne(e => e.Course).OnDelete(DeleteBehavior.Cascade);
        });
        OnModelCreatingPartial(modelBuilder);
    }

    public override async Task<int> SaveChangesAsync(CancellationToken cancellationToken = default)
    {
        foreach (var entry in ChangeTracker.Entries<Entity<int>>())
        {
            _logger?.LogInformation($"Saving {entry.Entity.Id} {{{entry.State}}}");
        }
        return await base.SaveChangesAsync(cancellationToken);
    }

    partial void OnModelCreatingPartial(ModelBuilder modelBuilder);
}

public interface ISchoolContext
{
    DbSet<Student> Students { get; }
    Task<int> SaveChangesAsync(CancellationToken cancellationToken = default);
}
