// The classes of ASP.NET Core Identity, which a model gets if it uses them. The password hash, the
// stamps and the values of tokens are left out, so that no query and no result can have them.

namespace Microsoft.AspNetCore.Identity
{
    [Table("AspNetUsers")]
    public class IdentityUser<TKey>
    {
        public virtual TKey Id { get; set; }
        public virtual string UserName { get; set; }
        public virtual string NormalizedUserName { get; set; }
        public virtual string Email { get; set; }
        public virtual string NormalizedEmail { get; set; }
        public virtual bool EmailConfirmed { get; set; }
        public virtual string PhoneNumber { get; set; }
        public virtual bool PhoneNumberConfirmed { get; set; }
        public virtual bool TwoFactorEnabled { get; set; }
        public virtual DateTimeOffset? LockoutEnd { get; set; }
        public virtual bool LockoutEnabled { get; set; }
        public virtual int AccessFailedCount { get; set; }
        public override string ToString() => UserName ?? "";
    }

    public class IdentityUser : IdentityUser<string> { }

    [Table("AspNetRoles")]
    public class IdentityRole<TKey>
    {
        public virtual TKey Id { get; set; }
        public virtual string Name { get; set; }
        public virtual string NormalizedName { get; set; }
        public override string ToString() => Name ?? "";
    }

    public class IdentityRole : IdentityRole<string> { }

    [Table("AspNetUserRoles"), PrimaryKey("UserId", "RoleId")]
    public class IdentityUserRole<TKey>
    {
        public virtual TKey UserId { get; set; }
        public virtual TKey RoleId { get; set; }
    }

    [Table("AspNetUserClaims")]
    public class IdentityUserClaim<TKey>
    {
        public virtual int Id { get; set; }
        public virtual TKey UserId { get; set; }
        public virtual string ClaimType { get; set; }
        public virtual string ClaimValue { get; set; }
    }

    [Table("AspNetRoleClaims")]
    public class IdentityRoleClaim<TKey>
    {
        public virtual int Id { get; set; }
        public virtual TKey RoleId { get; set; }
        public virtual string ClaimType { get; set; }
        public virtual string ClaimValue { get; set; }
    }

    [Table("AspNetUserLogins"), PrimaryKey("LoginProvider", "ProviderKey")]
    public class IdentityUserLogin<TKey>
    {
        public virtual string LoginProvider { get; set; }
        public virtual string ProviderKey { get; set; }
        public virtual string ProviderDisplayName { get; set; }
        public virtual TKey UserId { get; set; }
    }

    [Table("AspNetUserTokens"), PrimaryKey("UserId", "LoginProvider", "Name")]
    public class IdentityUserToken<TKey>
    {
        public virtual TKey UserId { get; set; }
        public virtual string LoginProvider { get; set; }
        public virtual string Name { get; set; }
    }
}

namespace Microsoft.AspNetCore.Identity.EntityFrameworkCore
{
    public abstract class IdentityUserContext<TUser, TKey, TUserClaim, TUserLogin, TUserToken> : DbContext
    {
        public virtual DbSet<TUser> Users { get; set; }
        public virtual DbSet<TUserClaim> UserClaims { get; set; }
        public virtual DbSet<TUserLogin> UserLogins { get; set; }
        public virtual DbSet<TUserToken> UserTokens { get; set; }
    }

    public abstract class IdentityUserContext<TUser, TKey>
        : IdentityUserContext<TUser, TKey, IdentityUserClaim<TKey>, IdentityUserLogin<TKey>, IdentityUserToken<TKey>> { }

    public abstract class IdentityUserContext<TUser> : IdentityUserContext<TUser, string> { }

    public abstract class IdentityDbContext<TUser, TRole, TKey, TUserClaim, TUserRole, TUserLogin, TRoleClaim, TUserToken>
        : IdentityUserContext<TUser, TKey, TUserClaim, TUserLogin, TUserToken>
    {
        public virtual DbSet<TUserRole> UserRoles { get; set; }
        public virtual DbSet<TRole> Roles { get; set; }
        public virtual DbSet<TRoleClaim> RoleClaims { get; set; }
    }

    public abstract class IdentityDbContext<TUser, TRole, TKey>
        : IdentityDbContext<TUser, TRole, TKey, IdentityUserClaim<TKey>, IdentityUserRole<TKey>,
            IdentityUserLogin<TKey>, IdentityRoleClaim<TKey>, IdentityUserToken<TKey>> { }

    public abstract class IdentityDbContext<TUser> : IdentityDbContext<TUser, IdentityRole, string> { }

    public abstract class IdentityDbContext : IdentityDbContext<IdentityUser, IdentityRole, string> { }
}
