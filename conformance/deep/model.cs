// Deep hierarchies, variance, generic operators and chains of conversions.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;

namespace Deep
{
    public class DeepContext
    {
        public Values V { get; set; }
        public Calls C { get; set; }
        public Leaf Leaf { get; set; }
    }

    public enum Tiny : sbyte { Less = -1, Zero, One }
    public enum Wide : ulong { Zero, Big = 18446744073709551615 }
    public enum Mid : uint { A = 1, B = 2 }
    public enum Slim : ushort { A = 1 }
    public delegate Animal Breeder(Dog dog);
    public delegate void Sink<in T>(T value);

    public class Values
    {
        public sbyte SB; public byte B; public short SH; public ushort US; public int I; public uint U;
        public long L; public ulong UL; public char Ch; public float F; public double D; public decimal M;
        public bool Flag; public string S; public object O; public DateTime When; public TimeSpan Span;
        public sbyte? NSB; public short? NSH; public int? NI; public uint? NU; public long? NL; public ulong? NUL;
        public char? NCh; public float? NF; public double? ND; public decimal? NM; public bool? NFlag;
        public Tiny Tiny; public Wide Wide; public Mid Mid; public Slim Slim;
        public Tiny? NTiny; public Wide? NWide; public Mid? NMid;
        public Animal Animal; public Mammal Mammal; public Dog Dog; public Puppy Puppy; public Cat Cat; public Fish Fish;
        public IPet Pet; public IBoth Both; public IComparable Comparable; public ValueType Boxed; public Enum AnyEnum;
        public ISource<Dog> Dogs; public ISource<Animal> Animals; public ISource<int> Numbers;
        public ITarget<Dog> ToDog; public ITarget<Animal> ToAnimal; public Kennel Kennel; public Pipe<Mammal> Pipe;
        public Dog[] DogArray; public Animal[] AnimalArray; public object[] Objects; public int[] Ints; public int[,] Grid;
        public Array AnyArray; public List<Dog> DogList; public IList<Animal> AnimalList; public IEnumerable<Cat> Cats;
        public IReadOnlyList<Puppy> Puppies; public IQueryable<Dog> DogQuery; public Dictionary<string, Dog> ByName;
        public Func<Animal, Dog> Narrow; public Func<Dog, Animal> Widen; public Func<int, int> Twice; public Breeder Breeder;
        public Sink<Animal> AnimalSink; public Sink<Dog> DogSink; public Delegate AnyDelegate;
        public Gram Gram; public Gram? NGram; public Kilo Kilo; public Kilo? NKilo; public Ton Ton;
        public Score Score; public Score? NScore; public Truth Truth; public Truth? NTruth; public Switch Switch; public Switch? NSwitch;
        public Label Label; public Maybe<int> MaybeInt; public Maybe<int>? NMaybeInt; public Maybe<string> MaybeText; public Maybe<Dog> MaybeDog;
        public Vector<int> Vector; public Vector<long> LongVector; public Row Row; public Gate Gate; public Lock Lock;
    }

    public interface IPet { string Name { get; } string Greet(int times); }
    public interface IWild { string Name { get; } string Greet(long times); int Teeth { get; } }
    public interface IBoth : IPet, IWild { new long Teeth { get; } string Greet(object times); }
    public interface ISource<out T> { T Next { get; } }
    public interface ITarget<in T> { string Take(T value); }

    public class Animal
    {
        public virtual string Feed(int grams, int times = 1) => "Animal";
        public virtual int Legs => 0;
        public static string operator +(Animal a, Animal b) => "Animal+Animal";
        public static string operator +(Animal a, int b) => "Animal+int";
        public static string operator -(Animal a) => "-Animal";
        public static int operator <<(Animal a, int b) => b;
        public static explicit operator int(Animal a) => 4;
        public static explicit operator Animal(string s) => null;
    }

    public class Mammal : Animal
    {
        public override string Feed(int amount, int times = 2) => "Mammal";
        public override int Legs => 4;
        public static string operator +(Mammal a, long b) => "Mammal+long";
        public static string operator *(Mammal a, IPet b) => "Mammal*IPet";
        public static bool operator ==(Mammal a, Mammal b) => true;
        public static bool operator !=(Mammal a, Mammal b) => false;
        public static implicit operator Label(Mammal m) => null;
    }

    public class Dog : Mammal, IPet
    {
        public string Name => "dog";
        public string Greet(int times) => "woof";
        public static string operator +(Dog a, Cat b) => "Dog+Cat";
        public static string operator -(Dog a, Animal b) => "Dog-Animal";
        public static explicit operator long(Dog d) => 5;
    }

    public sealed class Puppy : Dog { public static implicit operator Puppy(byte age) => null; }

    public class Cat : Mammal
    {
        public static string operator +(Dog a, Cat b) => "Cat's Dog+Cat";
        public static string operator -(Animal a, Cat b) => "Animal-Cat";
        public static implicit operator Fish(Cat c) => null;
    }

    public sealed class Fish : Animal { }
    public class Kennel : ISource<Dog>, ISource<Cat> { Dog ISource<Dog>.Next => null; Cat ISource<Cat>.Next => null; }
    public sealed class Pipe<T> : ISource<T>, ITarget<T> { public T Next => default(T); public string Take(T value) => "taken"; }

    public struct Gram
    {
        public static implicit operator Gram(int x) => new Gram();
        public static implicit operator Gram(uint x) => new Gram();
        public static explicit operator Gram(double x) => new Gram();
        public static implicit operator long(Gram g) => 1;
        public static explicit operator short(Gram g) => 2;
        public static Gram operator +(Gram a, Gram b) => a;
        public static Kilo operator *(Gram a, Tiny b) => new Kilo();
        public static bool operator ==(Gram a, Kilo b) => true;
        public static bool operator !=(Gram a, Kilo b) => false;
    }

    public struct Kilo
    {
        public static implicit operator Kilo(Gram g) => new Kilo();
        public static explicit operator Gram(Kilo k) => new Gram();
        public static implicit operator decimal(Kilo k) => 1;
        public static explicit operator float?(Kilo? k) => null;
        public static Kilo? operator -(Kilo? a, Kilo? b) => a;
        public static Kilo operator -(Kilo a) => a;
        public static string operator /(Kilo a, Kilo b) => "ratio";
        public static int operator <(Kilo a, Kilo b) => 1;
        public static int operator >(Kilo a, Kilo b) => 0;
    }

    public class Ton
    {
        public static implicit operator Ton(Kilo k) => new Ton();
        public static implicit operator Ton(long? x) => new Ton();
        public static explicit operator Kilo(Ton t) => new Kilo();
        public static implicit operator double?(Ton t) => 1;
    }

    public struct Score : IComparable
    {
        public int CompareTo(object other) => 0;
        public static implicit operator Score(Tiny t) => new Score();
        public static implicit operator Score(string s) => new Score();
        public static implicit operator Mid(Score s) => Mid.A;
        public static implicit operator byte(Score s) => 3;
        public static bool operator <=(Score a, Score b) => true;
        public static bool operator >=(Score a, Score b) => true;
    }

    public struct Truth
    {
        public static Truth operator &(Truth a, Truth b) => a;
        public static Truth operator |(Truth a, Truth b) => a;
        public static Truth operator !(Truth a) => a;
        public static bool operator true(Truth a) => true;
        public static bool operator false(Truth a) => false;
        public static implicit operator Truth(bool b) => new Truth();
    }

    public struct Switch { public static implicit operator bool(Switch s) => true; }

    public class Gate
    {
        public static Gate operator &(Gate a, Gate b) => a;
        public static Gate operator |(Gate a, int b) => a;
        public static bool operator true(Gate a) => true;
        public static bool operator false(Gate a) => false;
    }

    public class Lock : Gate { }

    public class Label
    {
        public static implicit operator string(Label l) => "label";
        public static implicit operator Label(char c) => null;
        public static explicit operator Label(Func<int, int> f) => null;
    }

    public struct Maybe<T>
    {
        public static implicit operator Maybe<T>(T value) => new Maybe<T>();
        public static explicit operator T(Maybe<T> maybe) => default(T);
        public static Maybe<T> operator |(Maybe<T> a, Maybe<T> b) => a;
        public static T operator |(Maybe<T> a, T b) => b;
        public static bool operator ==(Maybe<T> a, Maybe<T> b) => true;
        public static bool operator !=(Maybe<T> a, Maybe<T> b) => false;
    }

    public class Vector<T>
    {
        public static string operator *(Vector<T> a, T b) => "T";
        public static string operator *(Vector<T> a, int b) => "int";
        public static Vector<T> operator +(Vector<T> a, IEnumerable<T> b) => a;
        public static implicit operator Vector<T>(T[] items) => null;
        public string this[T key] => "T";
        public string this[long a, params string[] rest] => "params";
    }

    public class Row : Vector<int> { public static string operator *(Row a, double b) => "double"; }

    public class Root
    {
        public string M(int x) => "Root.int";
        public string M(Dog x) => "Root.Dog";
        public virtual string M(string x) => "Root.string";
        public static string M(double x) => "static";
        public string N<T>(T x) where T : Animal => "Root.N";
    }

    public class Branch : Root
    {
        public string M(long? x) => "Branch.long?";
        public override string M(string y) => "Branch.string";
        public string N<T>(T x, int extra = 0) where T : struct => "Branch.N";
    }

    public class Leaf : Branch
    {
        public static string M(Cat x) => "static Cat";
        public string M(IPet x) => "Leaf.IPet";
        public string M(Kilo x) => "Leaf.Kilo";
    }

    public class Calls
    {
        public string A(Animal x) => "Animal"; public string A(Mammal x) => "Mammal"; public string A(IPet x) => "IPet"; public string A(Label x) => "Label";
        public string B(Gram x) => "Gram"; public string B(Kilo x) => "Kilo"; public string B(Ton x) => "Ton"; public string B(double x) => "double";
        public string C(sbyte? x) => "sbyte?"; public string C(ushort x) => "ushort"; public string C(ulong? x) => "ulong?"; public string C(Mid x) => "Mid"; public string C(IComparable x) => "IComparable";
        public string D(ISource<Animal> x) => "Animals"; public string D(ISource<Dog> x) => "Dogs"; public string D(ITarget<Puppy> x) => "ToPuppy"; public string D(IEnumerable<Mammal> x) => "Mammals"; public string D(object[] x) => "objects";
        public string E(params Animal[] x) => "params Animal"; public string E(Dog x, int y = 0) => "Dog, optional"; public string E<T>(T x, params T[] y) => "T, params T";
        public string F(int a, long b = 1, decimal? c = 2, Tiny d = Tiny.One, string e = null) => "five"; public string F(long a, params int[] b) => "params"; public string F(short a, int b) => "short";
        public T Same<T>(T a, T b) => a;
        public T Three<T>(T a, T b, T c) => a;
        public T From<T>(ISource<T> a, T b) => b;
        public T Into<T>(ITarget<T> a, T b) => b;
        public T Only<T>(ISource<T> a) => default(T);
        public T Drain<T>(ITarget<T> a, Sink<T> b) => default(T);
        public T Item<T>(T[] a, T b) => b;
        public T Any<T>(IEnumerable<T> a, IList<T> b) => default(T);
        public T Lift<T>(T? a, T b) where T : struct => b;
        public T Lifts<T>(T? a, T? b) where T : struct => default(T);
        public T Open<T>(Maybe<T> a, T b) => b;
        public R Apply<T, R>(Func<T, R> f, T x) => default(R);
        public T Fold<T>(T seed, Func<T, T> f) => seed;
        public R Either<R>(Func<R> a, Func<R> b) => default(R);
        public T Bounded<T, U>(T a, U b) where T : U => a;
        public T Pet<T>(T a) where T : class, IPet => a;
        public T Fresh<T>(T a) where T : new() => a;
        public T Ordered<T>(T a) where T : IComparable => a;
        public string G(Func<Dog, Animal> f) => "Animal"; public string G(Func<Dog, Dog> f) => "Dog"; public string G(Func<Dog, long?> f) => "long?"; public string G(Sink<Dog> f) => "void"; public string G(Func<Dog, Gram> f) => "Gram";
        public string H(Expression<Func<int, double>> f) => "tree"; public string H(Func<int, int> f) => "int"; public string H(Func<string, string> f) => "string"; public string H(Func<int, Func<int, long>> f) => "curried";
        public string K(Breeder f) => "Breeder"; public string K(Func<Cat, string> f) => "Cat"; public string K(Func<int, object> f) => "int";
        public static Dog Adopt(Animal a) => null;
        public static int Inc(int x) => x + 1;
        public static long Inc(long x) => x + 1;
        public static T Id<T>(T x) => x;
    }

    public static class Extensions
    {
        public static string X(this Animal a) => "Animal";
        public static string X(this IPet a) => "IPet";
        public static string X(this IComparable a) => "IComparable";
        public static string X(this long a) => "long";
        public static string X<T>(this ISource<T> a) => "ISource";
        public static string X<T>(this T? a) where T : struct => "nullable";
        public static string X(this IEnumerable<Animal> a) => "Animals";
        public static string M(this Root r, object x) => "extension";
    }
}
