//! Turns typed commands for a house into Rust values. The grammar knows what each verb can be done to.
//!
//! Try `cargo run --example commands -- "open the garage door and dim the lamp"`.

use tfs_parser::Parser;
use tfs_runtime::Node;

tfs_macros::tfs_grammar! {
    bot sub [sign, action, device, room].
      sign sub [commands, verb, particle, object, noun, place, the, and].
        commands sub [command, sequence] intro [first:action].
          sequence intro [rest:commands].
        verb sub [plain_verb, particle_verb] intro [does:action].
        particle intro [means:action].
        object intro [device:device].
        noun intro [names:device].
        place intro [room:room].
      action sub [switch, dim, open, close] intro [target:device].
        switch sub [switch_on, switch_off] intro [target:electric].
        dim intro [target:lamp].
        open intro [target:door].
        close intro [target:door].
      device sub [electric, door] intro [location:room].
        electric sub [lamp, heater].
      room sub [kitchen, bedroom, garage].

    turn ---> particle_verb, does:switch.
    on ---> means:switch_on.         off ---> means:switch_off.
    dim ---> plain_verb, does:dim.   open ---> plain_verb, does:open.   close ---> plain_verb, does:close.
    lamp ---> names:lamp.            light ---> names:lamp.
    heater ---> names:heater.        door ---> names:door.
    kitchen ---> room:kitchen.       bedroom ---> room:bedroom.         garage ---> room:garage.
    the ---> the.                    and ---> and.

    simple rule device:D ===> cat> the, cat> names:D.
    located rule device:D ===> cat> the, cat> room:R, cat> names:(D, location:R).
    imperative rule (command, first:A) ===> cat> (plain_verb, does:(A, target:D)), cat> device:D.
    particle_first rule (plain_verb, does:A) ===> cat> (particle_verb, does:A), cat> means:A.
    particle_last rule (command, first:A) ===> cat> (particle_verb, does:(A, target:D)), cat> device:D, cat> means:A.
    coordination rule (first:A, rest:R) ===> cat> (command, first:A), cat> and, cat> R.

    start commands.
}

#[derive(PartialEq, Debug)]
enum Action {
    Switch { on: bool },
    Dim,
    Open,
    Close,
}

#[derive(PartialEq, Debug)]
struct Command {
    action: Action,
    device: Type,
    /// `None` for wherever the speaker is.
    room: Option<Type>,
}

fn command(action: Node<Grammar>) -> Option<Command> {
    let device = action.get(Feature::Target)?;
    let room = device.get(Feature::Location)?.ty();
    let action = match action.ty() {
        Type::SwitchOn => Action::Switch { on: true },
        Type::SwitchOff => Action::Switch { on: false },
        Type::Dim => Action::Dim,
        Type::Open => Action::Open,
        Type::Close => Action::Close,
        _ => return None,
    };
    Some(Command { action, device: device.ty(), room: (room != Type::Room).then_some(room) })
}

fn understand(parser: &mut Parser<Grammar>, text: &str) -> Result<Vec<Command>, Box<dyn std::error::Error>> {
    let term = parser.parse(text).ok().and_then(|parse| parse.readings().next().map(|reading| reading.term()));
    let Some(term) = term.transpose()? else {
        return Err(parser.why(text)?.unwrap_or_default().to_string().into());
    };
    let sequence = std::iter::successors(Some(term.root()), |commands| commands.get(Feature::Rest));
    Ok(sequence.filter_map(|commands| command(commands.get(Feature::First)?)).collect())
}

fn main() {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts = vec!["Turn the kitchen light off and open the door".into(), "dim the heater".into()];
    }
    let mut parser = Parser::new(Grammar);
    for text in texts {
        println!("> {text}");
        match understand(&mut parser, &text) {
            Ok(commands) => commands.iter().for_each(|command| println!("{command:?}")),
            Err(why) => println!("{}", why.to_string().trim_end()),
        }
    }
}

#[test]
fn commands_become_values_and_nonsense_is_explained() {
    let mut parser = Parser::new(Grammar);
    assert_eq!(
        understand(&mut parser, "Turn the kitchen light off and open the door").unwrap(),
        [
            Command { action: Action::Switch { on: false }, device: Type::Lamp, room: Some(Type::Kitchen) },
            Command { action: Action::Open, device: Type::Door, room: None },
        ]
    );
    assert!(
        understand(&mut parser, "dim the heater").unwrap_err().to_string().contains("`lamp` clashes with `heater`")
    );
    assert!(understand(&mut parser, "open the dor").unwrap_err().to_string().contains("did you mean `door`"));
}
