// A model full of things that queries must not reach. Every hidden value is "secret".

using System;
using System.Collections.Generic;
using System.Collections.ObjectModel;
using System.ComponentModel;
using System.Linq;
using Relinq;

namespace Vault
{
    /// <summary>
    /// A framework's base class, as <c>DbContext</c> is. <c>Site</c> and <c>Container</c> stand for its
    /// <c>Database</c>.
    /// </summary>
    public class VaultContext : Component
    {
        public const int Capacity = 9;
        public static string ConnectionString = "secret";

        /// <summary>A framework's queryable class, as <c>DbSet</c> is.</summary>
        public EnumerableQuery<User> Users { get; } = new EnumerableQuery<User>(new[] { new User(), new Admin() });
        public User Owner { get; } = new User();
        public IAccount Account => Owner;
        public Person Person => Owner;
        public List<int> Numbers { get; } = new List<int> { 1 };
        public ObservableCollection<int> Watched { get; } = new ObservableCollection<int> { 2 };
        public Team Team { get; } = new Team();
        public Uri Address { get; } = new Uri("file:///secret");
        public object Anything => Address;
        public object Effect => (Action)(() => Writes++);
        public dynamic Loose => Owner;
        public Func<int> Callback => () => ++Writes;
        public Keys Keys { get; } = new Keys();
        public object BoxedKeys => Keys;
        public Node Loop { get; } = new Node();
        public Other.User Namesake { get; } = new Other.User();
        public Outer.Inner Inner { get; } = new Outer.Inner();
        public ArraySegment<int> Slice => new ArraySegment<int>(new[] { 6, 7 });
        public int @class => 3;
        public int Writes { get; private set; }
        public int Failing => throw new InvalidOperationException("secret");
        public override ISite Site { get; set; }

        public int SaveChanges() => ++Writes;
        [RelinqExpose] public int Next(in int n) => n + 1;
        [RelinqExpose] public void Reset() => Writes++;
        [RelinqExpose] public bool TryTake(out int taken) => (taken = ++Writes) > 0;
        [RelinqExpose] public string Greet(string name = "a\"b", Level level = Level.High, double share = 0.5, decimal fee = 1.50m) => name + level + share + fee;
    }

    public interface IAccount
    {
        string Name { get; }
        string Password { get; }
    }

    public class Person
    {
        public virtual string Nickname { get; set; } = "secret";
        public virtual string Title => "none";
    }

    public class User : Person, IAccount
    {
        public string Name { get; set; } = "ann";
        [JsonIgnore] public string Password { get; set; } = "secret";
        [JsonIgnore] public override string Nickname { get; set; } = "secret";
        [JsonIgnore(Condition = Condition.WhenWritingNull)] public string Note { get; set; } = "shown";
        [RelinqHide] public string Token = "secret";
        public string Pin { get; set; } = "secret";
        public string Code { private get; set; } = "secret";
        internal string Inside { get; } = "secret";
    }

    public class Admin : User
    {
        [RelinqHide] public override string Title => "secret";
        public string MasterKey { get; set; } = "secret";
    }

    public class Team : List<int>
    {
        public string Motto => "go";
    }

    [RelinqHide]
    public class Keys
    {
        public string Private { get; set; } = "secret";
    }

    public class Node
    {
        public Node() { Next = this; }

        public Node Next { get; set; }
    }

    public class Outer
    {
        public static string Static => "secret";

        public class Inner
        {
            public int Size { get; set; } = 4;
        }
    }

    public enum Level { Low = -1, High }

    /// <summary>What the C# compiler makes of a record.</summary>
    public class Record
    {
        [JsonIgnore] public string Password { get; set; }

        public override string ToString() => $"Record {{ Password = {Password} }}";

        protected virtual bool PrintMembers(System.Text.StringBuilder builder) => true;
    }

    public enum Condition { Never, Always, WhenWritingDefault, WhenWritingNull }

    public sealed class JsonIgnoreAttribute : Attribute
    {
        public Condition Condition { get; set; }
    }
}

namespace Vault.Other
{
    public class User
    {
        public int Age { get; set; } = 5;
    }
}
